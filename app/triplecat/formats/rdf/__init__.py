"""The RDF syntaxes, read and written."""
