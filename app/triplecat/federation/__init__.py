"""Feeds other catalogues, and gathers from them."""
