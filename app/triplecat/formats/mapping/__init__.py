"""Declarative mappings, for sources that have no reader of their own."""
