"""Sources: files, feeds, endpoints and providers that the catalogue keeps itself current with."""
