"""Channels: feeds of the newest approved records."""
