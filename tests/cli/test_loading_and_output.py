import zipfile

import pytest

PLACES = """
id,name:uk,name:en,type,level,parent,parent_label,from,to,source
rome,Рим,Rome,town,0,far:latium,Latium,753 BC,,An old chronicle
a,Стара,Old,village,0,,,,1899,
a,Нова,New,,,,,1900,,
a,,,,,rome,,1900,1950,
"""


@pytest.fixture
def loaded(store):
    store.report = store.load("t", places=PLACES, records="code,title,places\n1,T,far:ostia")
    return store


def test_one_of_a_kind_is_counted_in_the_singular(store):
    paths = store.write("t", places="name\nA\nB", records="code,title,places\n1,T,far:x")
    assert store.ok("import", *paths, "--dataset", "t") == "t: 2 places, 1 record loaded\n"
    assert store.ok("validate") == "The data conforms: 0 errors, 1 warning\n"


def test_every_warning_calls_a_place_by_its_latest_name(loaded):
    messages = {problem["message"] for problem in loaded.report["problems"]}
    assert {"“Нова” (a) has no position", "“Нова” (a) has no parent from 1951 on"} <= messages


def test_a_history_shows_years_bce_and_a_parent_that_is_not_loaded(loaded):
    lines = [line.split() for line in loaded.ok("history", "t:rome").splitlines()]
    assert "Latium administrative 753 BCE– An old chronicle not loaded" in map(" ".join, lines)


def test_a_list_of_places_dates_a_chain_that_is_of_other_years(loaded):
    assert "Рим (1900–1950)" in loaded.ok("places", "Нова", "--when", "1850")


def test_a_record_shows_places_that_are_not_loaded_and_no_empty_section(loaded):
    shown = loaded.ok("record", "t:1")
    assert "places not loaded: far:ostia" in shown
    assert "Path" not in shown


@pytest.mark.parametrize(
    "words",
    [
        ["export", "--format", "tables", "-o", "places.csv"],
        ["export", "--format", "nquads", "-o", "all.zip"],
        ["export", "--format", "nquads", "-o", "."],
        ["records", "-o", "found.json"],
        ["validate", "--report", "nowhere/report.ttl"],
    ],
)
def test_an_output_that_would_not_be_what_its_name_says_is_refused(loaded, tmp_path, words):
    (folder := tmp_path / "out").mkdir()
    result = loaded.run(*words[:-1], folder / words[-1])
    assert (result.exit_code, list(folder.iterdir())) == (2, [])


def test_tables_go_into_a_zip_or_a_folder_where_older_ones_are_pointed_out(loaded, tmp_path):
    loaded.ok("export", "--format", "tables", "-o", tmp_path / "all.ZIP")
    tables = ["places.csv", "records.csv", "sources.csv"]
    assert zipfile.ZipFile(tmp_path / "all.ZIP").namelist() == tables
    loaded.ok("export", "--format", "tables", "-o", tmp_path / "out")
    loaded.load("t", places=PLACES)
    result = loaded.run("export", "--format", "tables", "-o", tmp_path / "out")
    assert "records.csv is not part of this export" in result.stderr
