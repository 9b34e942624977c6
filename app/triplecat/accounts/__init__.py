"""Users, their sessions and tokens, and what they have saved."""
