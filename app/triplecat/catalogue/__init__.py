"""The one write path and the read API, over an open catalogue folder."""
