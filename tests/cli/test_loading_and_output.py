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
        ["export", "--format", "records", "-o", "records.xlsx"],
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


@pytest.mark.parametrize(
    "words",
    [
        ["places", "--near", "-13.5,-72"],
        ["places", "--bbox", "-73,-14,-71,-13"],
        ["places", "--when", "-0200"],
        ["records", "--place", "t:c", "--when", "-0300/-0100", "--as-of", "-0200"],
    ],
)
def test_the_south_the_west_and_antiquity_are_typed_with_a_minus(store, words):
    places = "id,name,lat,lon\nc,Qusqu,-13.52,-71.97"
    store.load("t", places=places, records="code,title,dates,places\n1,T,-0200,c")
    assert store.ok(*words).endswith("1 found\n")


def test_a_table_may_be_called_by_the_kind_of_its_file(store):
    paths = store.write("t", places="name\nA", records="code,title\n1,T")
    assert "1 place, 1 record" in store.ok("import", *paths, "--format", "CSV")


def test_an_unknown_format_is_answered_with_those_that_would_work(loaded):
    written = loaded.run("export", "--format", "atom").stderr.partition("these can:")[2]
    read = loaded.run("import", ".", "--format", "pdf").stderr.partition("these can:")[2]
    assert ("atom" in written, "unimarc-sources" in written) == (False, True)
    assert ("atom" in read, "unimarc-sources" in read) == (True, False)


def test_a_stated_latin_name_comes_before_a_generated_one(loaded):
    assert "name: Old\n" in loaded.ok("history", "t:a", "--when", "1850", "--lang", "de")
