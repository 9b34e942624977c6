"""Turns what the record readers give into the triples of a load."""
