"""The former name of `connection`, for web/server.py."""

from triplecat.api.connection import lock_of

__all__ = ["lock_of"]
