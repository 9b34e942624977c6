"""Search: an index of the public records that follows the journal, and the queries on it."""
