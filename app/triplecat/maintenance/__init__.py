"""Keeps a catalogue sound: backups, rebuilding, a new base, and the check that its parts agree."""
