"""SPARQL queries, run in worker processes that can be killed and have a memory cap."""
