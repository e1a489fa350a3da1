import doctest
from importlib import import_module
from pathlib import Path

import pytest

import archgraph

PACKAGE = Path(archgraph.__file__).parent
# The example at the top of the package needs a store, and is left out.
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    for path in PACKAGE.glob("*/**/*.py")
    if ">>> " in path.read_text("utf-8")
)


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_in_docstrings_are_true(module):
    result = doctest.testmod(import_module(module))
    assert result.attempted
    assert not result.failed
