"""The routes for linked-data clients and aggregators."""
