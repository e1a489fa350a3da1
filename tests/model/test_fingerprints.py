import msgspec
import pytest

from archgraph.model import Appellation
from archgraph.model.base import fingerprint
from archgraph.model.schema import fields_of
from archgraph.rdf.mapping import model_classes


@pytest.mark.parametrize("cls", model_classes())
def test_equal_values_have_one_fingerprint_wherever_their_words_came_from(cls):
    needed = {f.name: "x" for f in fields_of(cls) if f.default is msgspec.NODEFAULT}
    words = {
        f.name: f.default.encode().decode() for f in fields_of(cls) if isinstance(f.default, str)
    }
    assert fingerprint(cls(**needed, **words)) == fingerprint(cls(**needed))


def test_a_fingerprint_stays_as_released():
    assert fingerprint(Appellation("District")) == "4daf0d2d702c9d39"
