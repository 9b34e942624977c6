"""XML records: the streaming reader, and the dialects of Dublin Core and EDM."""
