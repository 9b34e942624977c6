"""OAI-PMH 2.0 in both directions: the provider and the harvester."""
