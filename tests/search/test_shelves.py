import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from archgraph.index.records.shelves import Shelves
from archgraph.model import Record
from tests.helpers.stores import TriedStore


def finding_aid(fonds):
    return f"""<ead><eadheader><eadid>{fonds}</eadid></eadheader><archdesc level="fonds">
    <did><unitid>{fonds}</unitid><repository>Archive</repository></did><dsc>
    <c level="series"><did><unitid>2</unitid></did>
      <c level="file"><did><unitid>10</unitid></did></c>
      <c level="file"><did><unitid>3-4</unitid></did></c>
    </c></dsc></archdesc></ead>"""


@pytest.fixture(scope="module")
def numbered(tmp_path_factory):
    """Two fonds whose units are each numbered from 1."""
    folder = tmp_path_factory.mktemp("aids")
    for fonds in ("2.09.09", "2.10.01"):
        (folder / f"{fonds}.xml").write_text(finding_aid(fonds))
    tried = TriedStore(tmp_path_factory.mktemp("numbered") / "store")
    assert tried.json("import", folder, "--dataset", "x")["problems"] == []
    return tried.graph


def codes(listing):
    return [result["code"] for result in listing["results"]]


def test_a_fonds_stands_directly_under_its_archive_whatever_its_code(numbered):
    assert codes(numbered.browse("Archive")) == ["2.09.09", "2.10.01"]
    fonds = numbered.records(facets=True)["facets"]["fonds"]
    assert [(each["label"], each["count"]) for each in fonds] == [("2.09.09", 4), ("2.10.01", 4)]


def test_relative_codes_sort_within_their_fonds(numbered):
    inside = ["2", "3-4", "10"]
    assert codes(numbered.records()) == ["2.09.09", *inside, "2.10.01", *inside]
    assert codes(numbered.records(code="2.10.01")) == ["2.10.01", *inside]


@pytest.mark.parametrize("code", ["2.10.01/10", "2.10.01, inv.nr. 10", "2.10.01, 2, 10"])
def test_a_relative_code_is_found_with_that_of_its_fonds(numbered, code):
    found = numbered.record(code)
    assert (found["code"], found["full_code"]) == ("10", "2.10.01, 2, 10")
    (listed,) = numbered.records(code=code).results
    assert listed.citation.startswith("Archive. 2.10.01, 2, 10. ")


def test_bare_numbers_are_found_by_their_labels(store):
    store.load("x", records="code\n17-1-5\n17-1-50\n")
    assert codes(store.graph.records(code="ф. 17, оп. 1, спр. 5")) == ["17-1-5"]


CODES = st.one_of(
    st.lists(st.sampled_from("12A"), max_size=3).map(".".join),
    st.sampled_from(["ф. 1", "ф. 1, оп. 2", "ф. 2", "ф. 2, оп. 1, спр. 1"]),
)


@settings(max_examples=200)
@given(st.lists(st.tuples(CODES, st.integers(0, 6), st.sampled_from(["", "fonds"])), max_size=7))
def test_codes_never_make_a_loop_of_a_tree(units):
    records = [
        Record(
            id=str(n),
            dataset="x",
            code=code,
            record_level=level,
            part_of=f"x:{parent}" if parent < n else "",
        )
        for n, (code, parent, level) in enumerate(units)
    ]
    shelves = Shelves(records)
    tops = dict(zip((record.key for record in shelves.records), shelves.tops(), strict=True))
    assert all(tops[record.key] == tops[record.part_of] for record in records if record.part_of)


def test_an_implied_fonds_is_named_in_any_spelling_and_an_unknown_one_is_an_error(store):
    store.load("x", records="code\nДАРО Р-740-2-1\nДАРО 740-2-1\n")
    for spelling in ("Р-740", "ф. Р740", "DARO f. R-740"):
        assert codes(store.graph.records(fonds=spelling)) == ["ДАРО Р-740-2-1"]
    assert store.run("records", "--fonds", "Р-741").exit_code == 2


def test_a_fonds_number_covers_the_archives_that_describe_it_and_those_that_imply_it(store):
    store.load("x", records="code,repository\nф. 17,One\nф. 17 оп. 1 спр. 5,Another\n")
    assert store.graph.records(fonds="ф. 17").total == 2


def test_every_loop_of_records_is_named_and_can_be_skipped(store):
    table = "code,title,parent\nx,X,y\ny,Y,x\nz,Z,z\nw,W,"
    assert [(e["kind"], e["line"]) for e in store.refusal("t", records=table)] == [
        ("loop", 2),
        ("loop", 4),
    ]
    store.load("t", "--skip-invalid", records=table)
    assert codes(store.graph.records()) == ["w", "y"]


@pytest.mark.parametrize("text", ["mill", "deed", "mill OR deed", "deed NOT mill"])
def test_years_narrow_what_a_text_found_and_keep_its_order_whether_that_is_little_or_much(
    store, text
):
    rows = (f"A {n},Deed{' of the mill' * (n % 20 == 0) * n},{1800 + n}" for n in range(100))
    store.load("deeds", records="code,title,dates\n" + "\n".join(rows))
    every = codes(store.graph.records(text=text, limit=100))
    wanted = [code for code in every if 30 <= int(code[2:]) <= 70]
    assert 0 < len(wanted) < len(every)
    assert codes(store.graph.records(text=text, when="1830/1870", limit=100)) == wanted
