"""Where the ontology and the shapes are: inside an installed wheel, or atop a checkout."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).parent


def bundled(folder: Literal["ontology", "shapes"]) -> Path:
    """The folder of hand-kept Turtle with this name."""
    installed = _PACKAGE / "bundled" / folder
    return installed if installed.is_dir() else _PACKAGE.parent.parent / folder
