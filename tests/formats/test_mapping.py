"""Reading people's own tables through --column and --mapping."""

import json
import shlex

import pytest
from openpyxl import Workbook

from archgraph.errors import RequestError
from archgraph.formats.detection import mapped_table
from archgraph.formats.mapping import ColumnMapping
from archgraph.formats.options import ReadOptions
from tests.helpers.stores import keys
from tests.helpers.table_files import located, read, read_content, saved

CLEAN = "id,name,in:2,former_name,to\n1,Łąka,Źródlany,Wiese|Au,\n2,Żabno,Źródlany,,1950\n"
OWN = [
    ["Nr", "Nazwa wsi", "Powiat", "Dawniej", "Do"],
    ["1", "Łąka", "Źródlany", "Wiese/Au", "-1"],
    ["2", "Żabno", "Źródlany", "", "1950"],
]
SAVED = """
separator = "/"
none = -1
[columns]
id = "Nr"
name = "Nazwa wsi"
"in:2" = "Powiat"
former_name = "Dawniej"
to = "Do"
"""


def joined(rows, mark=","):
    return "".join(mark.join(row) + "\r\n" for row in rows)


def workbook(path, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def objects():
    return [dict(zip(OWN[0], row, strict=True)) for row in OWN[1:]]


AS_SAVED = {
    "plain.csv": joined(OWN).encode(),
    "excel.csv": joined(OWN, ";").encode("cp1250"),
    "unicode.txt": joined(OWN, "\t").encode("utf-16"),
    "capitals.csv": joined([[f" {h.upper()} " for h in OWN[0]], *OWN[1:]]).encode("utf-8-sig"),
    "titled.csv": joined([["Wykaz wsi", "2020"], ["name", "Jan Nowak"], [], *OWN], ";").encode(),
    "list.json": json.dumps(objects()).encode(),
    "nested.json": json.dumps({"n": 2, "data": {"wsie": objects()}}, indent=1).encode("utf-16"),
    "lines.jsonl": "\n".join(map(json.dumps, objects())).encode(),
}


@pytest.mark.parametrize("name", AS_SAVED)
def test_a_file_as_people_save_it_gives_what_a_clean_one_does(tmp_path, name):
    got = read_content(tmp_path, AS_SAVED[name], name, mapping=ColumnMapping.parse(SAVED))
    assert got.errors == []
    assert got["place"] == read_content(tmp_path, CLEAN)["place"]
    assert len(got["place"]) == 3


def test_a_sheet_is_chosen_by_name_or_number_and_a_wrong_one_lists_the_rest(tmp_path):
    path = workbook(tmp_path / "w.xlsx", Miasta=[["name"], ["Opole"]], Wsie=OWN)
    for sheet in ("wsie", "2"):
        mapping = ColumnMapping.parse(SAVED).updated(ColumnMapping(sheet=sheet))
        assert read(path, mapping=mapping)["place"] == read_content(tmp_path, CLEAN)["place"]
    (error,) = read(path, mapping=ColumnMapping(sheet="Osady")).errors
    assert error.message == "there is no sheet “Osady”; there are: “Miasta”, “Wsie”"


def test_a_wrong_heading_is_named_with_those_that_exist_and_nothing_is_read(tmp_path):
    got = read_content(tmp_path, "name,Powiat\nŁąka,X\n", mapping=ColumnMapping.of(["in:2=Powat"]))
    assert located(got.problems) == [("unknown-heading", 1, None)]
    assert "“Powat”" in got.errors[0].message
    assert got.errors[0].message.endswith("(is it “Powiat”?); there are: “name”, “Powiat”")
    assert got["place"] == {}


def test_a_wrong_field_is_an_error(tmp_path):
    got = read_content(tmp_path, "name,Up\nA,b\n", mapping=ColumnMapping.of(["parrent=Up"]))
    assert located(got.errors) == [("unknown-field", 1, "Up")]
    assert "is it “parent”?" in got.errors[0].message


def test_a_fault_in_a_mapped_cell_is_located_by_the_files_own_heading(tmp_path):
    mapping = ColumnMapping.of(["name=Ort", "from=Seit"])
    got = read_content(tmp_path, "Ort,Seit\nAu,31.02.1900\n", mapping=mapping)
    assert located(got.errors) == [("bad-date", 2, "Seit")]


def test_a_mapped_column_displaces_one_under_our_own_heading(tmp_path):
    mapping = ColumnMapping.of(["name=Ort", "lat=N", "lon=E"])
    got = read_content(tmp_path, "id,name,Ort,latitude,N,E\n1,x,Au,north,50,9\n", mapping=mapping)
    place = got["place"]["1"]
    assert ([name.text for name in place.names], place.locations[0].wkt) == (["Au"], "POINT (9 50)")
    assert [note.text for note in place.notes] == ["name: x", "latitude: north"]


def test_constants_patterns_values_and_ignored_columns(tmp_path):
    mapping = ColumnMapping.parse(
        """
        ignore = ["Phone"]
        columns = { id = "No", name = "Ort", type = "Art", same_as = "geonames:{GN}" }
        constants = { level = 0 }
        values.type = { D = "village" }
        """
    )
    text = "No,Ort,Art,GN,Phone\n1,Au,d,77,555\n2,Berg,town,,#REF!\n"
    got = read_content(tmp_path, text, mapping=mapping)
    assert got.problems == []
    assert [(p.types[0].word, p.level, p.same_as, p.notes) for p in got["place"].values()] == [
        ("village", 0, ("geonames:77",), ()),
        ("town", 0, (), ()),
    ]


def test_a_separator_parts_lists_but_not_names_titles_or_notes(tmp_path):
    mapping = ColumnMapping.of(separator=",")
    text = 'id,name,variant_name,note\n1,"Halle, Saale","Hala, Halla","big, old"\n'
    place = read_content(tmp_path, text, mapping=mapping)["place"]["1"]
    assert {name.text for name in place.names} == {"Halle, Saale", "Hala", "Halla"}
    assert [note.text for note in place.notes] == ["big, old"]


def test_a_mapping_differs_by_file_and_leaves_alone_a_file_without_its_headings(tmp_path):
    mapping = ColumnMapping.parse(
        """
        columns = { name = "Nom", parent = "Dans" }
        constants.type = "département"
        [files."reg*.csv".constants]
        type = "région"
        """
    )
    saved(tmp_path, "id,Nom\nr,Bretagne\n", "regions.csv")
    saved(tmp_path, "id,Nom,Dans\nd,Morbihan,r\n", "departements.csv")
    saved(tmp_path, "code,title\nE 1,Registre\n", "records.csv")
    got = read(tmp_path, mapping=mapping)
    assert (got.problems, list(got["record"])) == ([], ["E 1"])
    assert {id_: p.types[0].word for id_, p in got["place"].items()} == {
        "r": "région",
        "d": "département",
    }
    assert ColumnMapping.parse(mapping.to_toml()) == mapping


def test_persons_and_records_take_a_mapping_too(tmp_path):
    mapping = ColumnMapping.of(["name=Wer", "born=Geb"])
    (person,) = read_content(tmp_path, "Wer,Geb\nOtto Au,1850\n", mapping=mapping)[
        "person"
    ].values()
    assert person.life_dates[0].event == "birth"
    mapping = ColumnMapping.of(["code=Box", "title=name"])
    got = read_content(tmp_path, "Box,name\nA 1,Letters\n", mapping=mapping)
    assert got["record"]["A 1"].title == "Letters"


def test_the_mapped_rows_can_be_had_without_a_format(tmp_path):
    path = workbook(tmp_path / "w.xlsx", Wsie=[["Wykaz"], *OWN])
    table = mapped_table(path, ReadOptions(mapping=ColumnMapping.of(["anything=Nazwa wsi"])))
    assert [(row.line, row["anything"]) for row in table.rows()] == [(3, "Łąka"), (4, "Żabno")]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("[columns]\nin:2 = 'x'", "not valid TOML"),
        ("name = 'Ort'", "“name” is not one of columns"),
        ("columns = 'Ort'", "must be a table"),
        ("[constants]\ntype = ['a']", "must be one piece of text"),
    ],
)
def test_a_malformed_mapping_says_what_is_wrong(text, fault):
    with pytest.raises(RequestError, match=fault):
        ColumnMapping.parse(text)


def test_a_json_file_with_several_lists_needs_a_path(tmp_path):
    text = (
        '{"a": [{"name": "Au", "at": {"lat": 50.10, "lon": 9}}],\n"b": {"c": [{"name": "Berg"}]}}'
    )
    (error,) = read_content(tmp_path, text, "t.json").errors
    assert error.message.endswith("Its lists are: “a”, “b.c”")
    mapping = ColumnMapping.of(["lat=at.lat", "lon=at.lon"], path="a")
    (place,) = read_content(tmp_path, text, "t.json", mapping=mapping)["place"].values()
    assert place.locations[0].wkt == "POINT (9 50.1)"


@pytest.mark.parametrize(
    ("text", "line"),
    [('[{"name": "Au"},\n{"name": "Be', 2), ('[{"name":' + "[" * 50_000, None)],
    ids=["cut", "deep"],
)
def test_broken_json_is_refused_with_its_line(tmp_path, text, line):
    assert located(read_content(tmp_path, text, "t.json").errors) == [
        ("unreadable-file", line, None)
    ]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "k,Miejsce,Gdzie,a,b\n7,Łąka,powiat nyski,50.3,17.5\n8,Żabno,powiat nyski,50.4,17.6\n",
            "id=k name=Miejsce in:2=Gdzie lat=a lon=b",
        ),
        (
            "Wo,Was es ist,Wann\nA 1/2,Bau der Brücke über die Oder,1901-1903\n",
            "code=Wo 'title=Was es ist' dates=Wann",
        ),
        ("name,old_name,rayon\nЛипівка,Червоне,Горішній\n", "former_name=old_name in:rayon=rayon"),
    ],
)
def test_unknown_headings_get_a_proposal_that_works(tmp_path, text, options):
    proposed = read_content(tmp_path, text).problems[0].message.partition("try: ")[2]
    columns = shlex.split(proposed)[1::2]
    assert columns == shlex.split(options)
    assert read_content(tmp_path, text, mapping=ColumnMapping.of(columns)).problems == []


def test_a_dry_run_shows_the_first_rows_and_a_dataset_remembers_its_mapping(store, tmp_path):
    path, mapping = saved(tmp_path, joined(OWN), "wsie.csv"), saved(tmp_path, SAVED, "m.toml")
    shown = store.ok("import", path, "--mapping", mapping, "--dry-run")
    assert f"{path}:2: place\n    id: 1\n    names: Łąka | Wiese (former) | Au (former)\n" in shown
    assert "    subordinations: Źródlany\n" in shown
    store.ok("import", path, "--mapping", mapping)
    saved(tmp_path, joined([*OWN, ["3", "Nowa", "Źródlany", "", ""]]), "wsie.csv")
    again = store.json("import", path)
    assert (again["places"], again["mapping_remembered"]) == (4, True)
    assert store.run("import", path, "--forget-mapping", "--dry-run").exit_code == 1
    saved(tmp_path, CLEAN, "wsie.csv")
    clean = store.json("import", path, "--dry-run")
    assert (clean["places"], clean["problems"][0]["kind"]) == (3, "unused-mapping")


def test_a_department_is_in_each_of_its_regions_only_while_that_existed(store, corpus):
    files = [corpus / "own-files" / name for name in ("regions.csv", "departements.csv")]
    columns = ["--column", "from=start_datetime", "--column", "to=end_datetime"]
    store.ok("import", *files, "--dataset", "fr", *columns)

    def holds_ain(region, year):
        found = store.graph.places(within=f"fr:fr:region:{region}", when=year, limit=100)
        return "fr:departement:01@1860-07-01" in keys(found)

    years = ("1900", "1990", "2020")
    assert [holds_ain("82@1970-01-09", year) for year in years] == [False, True, False]
    assert [holds_ain("84@2016-01-01", year) for year in years] == [False, False, True]


@pytest.mark.parametrize(
    ("rule", "idle"),
    [
        ('[values.typ]\nw = "wieś"', ["typ"]),
        ('[none]\ntyp = "w"', ["typ"]),
        ('ignore = ["Uwaga", "Uwagi"]', ["Uwaga"]),
        ('none = -1\nignore = "*"\n[values.type]\nw = "wieś"', []),
    ],
)
def test_a_rule_that_applies_to_no_column_is_a_warning(tmp_path, rule, idle):
    mapping = ColumnMapping.parse(f'{rule}\n[columns]\nname = "Nazwa"')
    found = read_content(tmp_path, "Nazwa,type,Uwagi\nŁąka,w,x\n", mapping=mapping)
    messages = [each.message for each in found.warnings if each.kind == "unused-mapping"]
    assert len(messages) == len(idle)
    assert all(f"“{name}”" in message for name, message in zip(idle, messages, strict=True))


@pytest.mark.parametrize(
    ("name", "content", "idle"),
    [
        ("t.csv", "name\nOpole\n", ["--sheet", "--path"]),
        ("t.json", '{"all": [{"name": "Opole"}]}', ["--sheet"]),
    ],
)
def test_choosing_a_part_of_a_file_that_has_no_such_parts_is_a_warning(
    tmp_path, name, content, idle
):
    found = read_content(tmp_path, content, name, mapping=ColumnMapping(sheet="Wsie", path="all"))
    assert [each.message.split()[0] for each in found.warnings] == idle
    assert len(found["place"]) == 1


def test_choosing_a_sheet_is_no_fault_where_one_of_the_files_has_it(store, tmp_path):
    book = workbook(tmp_path / "w.xlsx", Miasta=[["name"], ["Opole"]], Wsie=[["name"], ["Łąka"]])
    answer = store.json("import", book, saved(tmp_path, "name\nNysa\n", "t.csv"), "--sheet", "Wsie")
    assert answer["places"] == 2
    assert "unused-mapping" not in {problem["kind"] for problem in answer["problems"]}
