"""JSON and JSON Lines as sources of records."""
