"""Rewrites text search and inference as plain SPARQL, which both engines answer."""
