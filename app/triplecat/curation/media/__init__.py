"""The files that records describe."""
