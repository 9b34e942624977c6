"""Bytes to triples and back: one module per format, behind one registry."""
