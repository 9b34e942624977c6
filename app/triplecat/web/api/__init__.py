"""The routes by which programs write, export and administer."""
