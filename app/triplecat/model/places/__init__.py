"""Reads places: coordinates as cataloguers write them, and where a record has them."""

from triplecat.model.places.coordinates import read_place
from triplecat.model.places.located import points_of

__all__ = ["points_of", "read_place"]
