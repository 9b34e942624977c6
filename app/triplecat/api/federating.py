"""The former name of `federation_methods`, for web/workbench/sources.py."""

from triplecat.api.federation_methods import source_definition

__all__ = ["source_definition"]
