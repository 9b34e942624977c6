"""Mirrors: external SPARQL stores that are kept in step with the public graph."""
