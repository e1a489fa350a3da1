"""Every row of the registry keeps the contract, and no export loses anything in silence."""

import inspect
import io
import re
from collections import Counter

import pytest
from pyoxigraph import RdfFormat, parse

from archgraph.formats.registry import FORMATS, FileReader, TableReader, Writer
from archgraph.formats.writing.losses import WrittenFields, called
from archgraph.model import Place
from archgraph.model.uris import DEFAULT_BASE
from archgraph.rdf.encoding import Encoder
from archgraph.rdf.serialising import write_quads
from tests.helpers.contents import ListedContents, exported
from tests.helpers.samples import every_field, values_by_path
from tests.helpers.table_files import read, saved

# Where a format has room for only some of a field's values, its writer counts the rest itself,
# in these words.
IN_PART = {
    "names": ("earlier and unofficial names",),
    "subordinations": ("earlier parents",),
    "connections": ("kinds of link between places",),
}


def plain_types(function):
    """The types in a signature, without the modules that they are in."""
    signature = inspect.signature(function)
    hints = [p.annotation for name, p in signature.parameters.items() if name != "self"]
    texts = (inspect.formatannotation(hint) for hint in (*hints, signature.return_annotation))
    return [re.sub(r"\w+\.|'", "", text) for text in texts]


@pytest.mark.parametrize("row", FORMATS.values(), ids=FORMATS)
def test_a_formats_module_has_the_functions_of_its_contract(row):
    contracts = {"files": [FileReader], "tables": [TableReader], "": []}[row.reads]
    # RDF is written from the store's own triples, not from entities.
    if row.media_type and row.module_name != "rdf":
        contracts.append(Writer)
    assert contracts
    for contract in contracts:
        for name, declared in inspect.getmembers(contract, inspect.isfunction):
            if not name.startswith("_"):
                assert plain_types(getattr(row.module(), name)) == plain_types(declared)


@pytest.fixture(scope="module")
def samples():
    return every_field()


def written(entities, row):
    if row.module_name != "rdf":
        return exported(entities, row.name)
    out = io.BytesIO()
    quads = "".join(map(Encoder(DEFAULT_BASE, "x").quads, entities))
    write_quads(parse(quads, RdfFormat.N_QUADS), out, row.name)
    return out.getvalue()


@pytest.mark.parametrize("row", [r for r in FORMATS.values() if r.media_type], ids=lambda r: r.name)
def test_every_field_comes_back_from_an_export_or_is_named_in_its_warning(
    row, samples, tmp_path, caplog
):
    back = read(saved(tmp_path, written(samples, row), f"export.{row.extension}"))
    assert back.errors == []
    named = set(re.findall(r"(?:: |, )([^:,(]+) \(", caplog.text))
    # The kinds that the format is for. A source that is only cited comes back too, but not all do.
    counts = Counter(entity.KIND for entity in samples if entity.KIND != "dataset")
    kinds = {kind for kind, count in counts.items() if len(back[kind]) == count}
    assert kinds
    returned = values_by_path(back.assembly.all())
    silent = []
    for path, values in values_by_path(samples).items():
        if path[0] in kinds and not values <= returned.get(path, set()):
            words = [called(path[1:end]) for end in range(2, len(path) + 1)]
            if returned.get(path):
                words += IN_PART.get(path[1], ())
            if named.isdisjoint(words):
                silent.append((".".join(path), values - returned.get(path, set())))
    assert not silent, f"lost, and not named in “{caplog.text}”: {silent}"


class Later(Place, frozen=True, kw_only=True):
    """A place with a field that no writer has heard of."""

    postal_codes: tuple[str, ...] = ()


def test_a_field_that_a_writer_does_not_list_is_counted(caplog):
    place = Later(id="a", level=2, postal_codes=("1", "2"))
    WrittenFields("A list", {Later: "level"}).warn_of_losses(ListedContents([place]))
    assert "A list has no room for: postal codes (2);" in caplog.text


def test_a_writer_cannot_list_a_field_that_the_model_lacks():
    with pytest.raises(TypeError, match="Place has no field colour"):
        WrittenFields("A list", {Place: "level colour"})
