"""News formats: NITF, NewsML and feeds."""
