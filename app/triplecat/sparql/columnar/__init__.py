"""A columnar copy of the public graph in DuckDB, and the compiler of SPARQL to its SQL."""
