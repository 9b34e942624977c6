"""A form drawn from shapes, and what typing in it does to the triples."""
