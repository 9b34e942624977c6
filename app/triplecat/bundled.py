"""Where the shipped shapes, ontology, vocabularies and sample data are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries them inside the package; a checkout keeps them at its top.
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parents[1]

MAPPINGS = _ROOT / "data" / "mappings"
ONTOLOGY = _ROOT / "ontology"
SAMPLES = _ROOT / "data"
SHAPES = _ROOT / "shapes"
VOCABULARIES = _ROOT / "vocabularies"
