"""Exchange with other systems: OAI-PMH, sources, channels and mirrors."""
