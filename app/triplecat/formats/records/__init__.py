"""Readers of the formats that hold records and not triples."""
