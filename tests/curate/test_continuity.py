"""URIs last through corrections, and an import says which of them it ends."""

import json

import pytest

from archgraph.curate.continuity.keys import with_earlier_keys
from archgraph.index.segment import Segment, build_segment
from tests.helpers.reviews import GAZETTEER, fill, said, villages
from tests.helpers.stores import TriedStore
from tests.helpers.table_files import read_content

RECORDS = "title,dates,extent\n"
PLACES = "name,type,in:повіт,lat,lon,population\n"
PERSONS = "name,born,note\n"


def keys_after(tmp_path, *versions, name="table.csv"):
    """For each version of a file, the key of each of its rows."""
    stored, found = None, []
    for number, text in enumerate(versions):
        dataset = read_content(tmp_path, text, name).assembly
        if stored:
            dataset, _ = with_earlier_keys(dataset, stored)
        build_segment(tmp_path / str(number), dataset.all())
        stored = Segment("x", tmp_path / str(number))
        rows = [
            (entry.line, entry.entity.key)
            for kind in ("record", "place", "person")
            for entries in dataset.entries.get(kind, {}).values()
            for entry in entries
            if not entry.entity.id.startswith("u-")
        ]
        found.append([key for _, key in sorted(rows)])
    return found


@pytest.mark.parametrize(
    ("header", "old", "new", "is_same"),
    [
        (RECORDS, "Ревізія,1850,", "Ревізія душ,1850,", True),
        (RECORDS, "Метрчина книга,1850,", "Метрична книга,1850,", True),
        (RECORDS, "Справи Луцького пов.,1850,", "СПРАВИ ЛУЦЬКОГО ПОВІТУ,1850,", True),
        (RECORDS, "Ревізія,1850,", "Ревізія,1920,", False),
        (RECORDS, "Ревізія,1850,", "Ревізія,1858,", True),
        (RECORDS, "Ревізія,,", "Ревізія,1850,", True),
        (RECORDS, "Ревізія,1850,", "Ревізія,1850-1851,", True),
        (RECORDS, "Ревізія,1850,", "Ревізія душ,1858,", False),
        (RECORDS, "Книга с. Іванівка,1850,", "Книга с. Петрівка,1850,", False),
        (RECORDS, "Register of births,1850,", "Register of deaths,1850,", False),
        (RECORDS, "Ревізія том 1,1850,", "Ревізія том 2,1850,", False),
        (RECORDS, "Akta tom VIII,1850,", "Akta tom XIII,1850,", False),
        (RECORDS, "Книга,1850,\nКнига,1851,", "Книга,1852,\nКнига,1851,", False),
        (RECORDS, "Ревізія,1850,", "Ревізія душ,1850,\nРевізія селян,1850,", False),
        (RECORDS, "Накази,1850,10", "Накази,1850,10\nНакази,1850,20", True),
        (RECORDS, "Накази,1850,10\nНакази,1850,20", "Накази,1850,11\nНакази,1850,20", True),
        (RECORDS, "Накази,1850,10\nНакази,1850,20", "Накази,1850 р.,10\nНакази,1850 р.,20", True),
        ("title,repository\n", "Накази,ДАРО\nЗвіти,ДАРО", "Накази,Архів\nЗвіти,Архів", True),
        (
            "title,repository\n",
            "Накази,ДАРО\nЗвіти,ДАВО\nЛисти,ДАРО",
            "Накази,ДАВО\nЗвіти,ДАВО\nЛисти,ДАРО",
            False,
        ),
        ("name,level\n", "Луцьк,0", "Луцьк.,2", False),
        (PLACES, "Гута,село,Луцький,50.7,25.7,", "Гута,село,Луцький,50.71,25.7,", True),
        (PLACES, "Гута,село,Луцький,50.7,25.7,", "Гута,село,Луцький,50.9,25.1,", False),
        (PLACES, "Гута,село,Луцький,,,", "Гута,село,Луцький,50.7,25.7,", True),
        (PLACES, "Гута,село,Луцький,50.7,25.7,", "Гутта,селище,Дубенський,50.7,25.7,", True),
        (PLACES, "Гута,село,Луцький,50.7,25.7,", "Рудка,село,Луцький,50.7,25.7,", False),
        (PLACES, "Гута,село,Луцький,,,", "Гута,село,Дубенський,,,", False),
        (PLACES, "Гута,село,Луцкий,,,", "Гута,село,Луцький,,,", True),
        (PLACES, "Гута,село,Луцький,,,10", "Гута,село,Луцький,,,10\nГута,село,Луцький,,,20", True),
        (PERSONS, "Франко Іван,1856,", "Франко Іван Якович,1856,", True),
        (PERSONS, "Франко Іван,1865,", "Франко Іван,1866,", True),
        (PERSONS, "Франко Іван,1856,", "Франко Петро,1856,", False),
        (PERSONS, "Франко Іван,1856,", "Франко Іван,1890,", False),
    ],
)
def test_a_row_keeps_its_key_only_if_it_is_plainly_the_same(tmp_path, header, old, new, is_same):
    first, second, third = keys_after(tmp_path, header + old, header + new, header + new)
    assert (first[0] == second[0], first[0] in second[1:]) == (is_same, False)
    assert third == second


def test_a_new_row_does_not_get_the_key_of_one_that_once_said_the_same(tmp_path):
    mended, both = f"{RECORDS}Ревізія душ,1850,", f"{RECORDS}Ревізія душ,1850,\nРевізія,1850,"
    first, _, third, fourth = keys_after(tmp_path, f"{RECORDS}Ревізія,1850,", mended, both, both)
    assert (third[0], len(set(third)), fourth) == (first[0], 2, third)


@pytest.mark.parametrize("others", [10, 1100])
def test_among_rows_that_come_and_go_the_next_years_book_is_no_correction(tmp_path, others):
    def rows(year, first):
        return f"{RECORDS}Ревізія,{year},\n" + "".join(
            f"Том {first + n},,\n" for n in range(others)
        )

    first, second = keys_after(tmp_path, rows(1850, 0), rows(1851, others))
    assert set(first).isdisjoint(second)


def test_namesakes_keep_their_keys_when_all_rows_get_a_new_column(tmp_path):
    old = f"{RECORDS}Накази,1850,10\nНакази,1850,20"
    new = "title,dates,extent,language\nНакази,1850,20,uk\nНакази,1850,10,uk"
    first, second = keys_after(tmp_path, old, new)
    assert first == second[::-1]


def test_a_feature_keeps_its_key_when_a_namesake_is_drawn(tmp_path):
    def drawn(*points):
        shapes = ({"type": "Point", "coordinates": each} for each in points)
        features = [
            {"type": "Feature", "properties": {"name": "Гута"}, "geometry": g} for g in shapes
        ]
        return json.dumps({"type": "FeatureCollection", "features": features}, indent=1)

    versions = drawn([25.7, 50.7]), drawn([25.7, 50.71], [25.1, 50.9])
    first, second = keys_after(tmp_path, *versions, name="map.geojson")
    assert (second[0], len(set(second))) == (first[0], 2)


def test_a_unit_of_a_finding_aid_keeps_its_key_when_its_series_is_mended(tmp_path):
    aid = """<ead><eadheader><eadid>f</eadid></eadheader><archdesc level="fonds">
        <did><unittitle>Papers</unittitle></did><dsc>
        <c><did><unittitle>{}</unittitle></did>
        <c><did><unittitle>Letters home</unittitle></did></c></c></dsc></archdesc></ead>"""
    versions = aid.format("Corespondence"), aid.format("Correspondence")
    first, second = keys_after(tmp_path, *versions, name="aid.xml")
    assert (len(first), first) == (3, second)


def tag(store, title, place="gaz:verba"):
    (record,) = (each for each in store.graph.records().results if each.title == title)
    store.load("tags", tags=f'record,place,accept\n"{record.key}",{place},yes')
    return record


@pytest.fixture(scope="module")
def _gazetteer(tmp_path_factory):
    tried = TriedStore(tmp_path_factory.mktemp("gazetteer") / "store")
    tried.load("gaz", places=GAZETTEER)
    return tried


@pytest.fixture
def store(_gazetteer, tmp_path):
    return _gazetteer.copy_to(tmp_path / "store")


def test_a_mended_title_keeps_its_uri_and_its_tag_and_another_title_is_reported(store):
    store.load("z", records="title,dates\nРевізія,1850")
    uri = tag(store, "Ревізія").uri
    report = store.load("z", records="title,dates\nРевізія душ,1850")
    assert [each.uri for each in store.graph.records(place="gaz:verba").results] == [uri]
    assert (report["problems"], len(report["corrected"])) == ([], 1)

    (message,) = said(store.load("z", records="title,dates\nПерепис душ,1850"), "uri-ends")
    assert uri in message and "1 tag of “tags”" in message
    id_ = message.rpartition("the id “")[2].partition("”")[0]
    store.load("z", records=f"id,title,dates\n{id_},Перепис душ,1850")
    assert villages(store) == {"Перепис душ": {"verba"}}


def test_a_village_that_is_moved_a_little_keeps_its_decision(store, tmp_path):
    rows = "name,type,in:повіт,lat,lon\nІванівка,село,Луцький,50.90,25.10\nІванівка,село,Луцький,"
    store.load("gaz", places=f"{rows}50.70,25.70")
    store.load("z", "--link", records='code,title\nA1,"Книга, с. Іванівка Луцького пов."')
    second = min(store.graph.places("Іванівка").results, key=lambda each: each.lat)
    store.ok("link", "-o", tmp_path / "r.csv")
    store.ok("import", fill(tmp_path / "r.csv", "decision", {"Іванівка": second.key}))
    store.load("gaz", places=f"{rows}50.71,25.70")
    store.ok("link")
    assert (store.graph.records(place=second.uri).total, store.graph.history(second.uri).lat) == (
        1,
        50.71,
    )


def numbered(*titles):
    rows = "".join(f"{number},{title}\n" for number, title in enumerate(titles, 1))
    return f"Фонд 17. Опис 1\n№ з/п,Заголовок справи\n{rows}"


@pytest.mark.parametrize(
    ("now", "tagged"),
    [
        (("Листи", "Накази", "Ревізія", "Звіти"), "Ревізія"),
        (("Ревізія", "Звіти"), "Ревізія"),
        (("Листи", "Накази", "Ревізія душ", "Звіти"), "Ревізія душ"),
        (("Накази", "Звіти"), None),
    ],
)
def test_in_a_renumbered_inventory_no_tag_passes_to_another_file(store, now, tagged):
    store.load("z", records=numbered("Накази", "Ревізія", "Звіти"))
    tag(store, "Ревізія")
    report = store.load("z", records=numbered(*now))
    assert ["renumbered" in each and "rollback" in each for each in said(report, "renumbered")] == [
        True
    ]
    assert villages(store) == ({tagged: {"verba"}} if tagged else {})
    assert len(said(report, "idle-decision")) == (tagged is None)


@pytest.mark.parametrize("by_removing", [False, True])
def test_the_tag_of_a_deleted_file_waits_for_that_file_and_not_for_its_code(store, by_removing):
    store.load("z", records=numbered("Накази", "Ревізія"))
    tag(store, "Ревізія")
    gone = store.json("remove", "z") if by_removing else store.load("z", records=numbered("Накази"))
    another = store.load("z", records=numbered("Накази", "Листи"))
    assert [len(said(each, "idle-decision")) for each in (gone, another)] == [1, 1]
    assert villages(store) == {}
    store.load("z", records=numbered("Накази", "Листи", "Ревізія"))
    assert villages(store) == {"Ревізія": {"verba"}}


def test_files_of_one_title_keep_their_order_in_a_renumbering(store):
    store.load("z", records=numbered("Накази", "Накази", "Накази"))
    store.load("tags", tags='record,place,accept\n"z:ф. 17, оп. 1, спр. 2",gaz:verba,yes')
    store.load("z", records=numbered("Листи", "Накази", "Накази", "Накази"))
    assert [each.code[-1] for each in store.graph.records(place="gaz:verba").results] == ["3"]


def test_a_table_of_tags_from_before_a_renumbering_tags_the_files_that_it_shows(store, tmp_path):
    store.load("z", records=numbered("Книга с. Верба", "Книга с. Навіз"))
    store.ok("tag", "-o", tmp_path / "tags.csv")
    store.load("z", records=numbered("Накази", "Листи", "Книга с. Верба"))
    assert len(said(store.json("import", tmp_path / "tags.csv"), "renumbered")) == 2
    assert villages(store) == {"Книга с. Верба": {"verba"}}


@pytest.mark.parametrize("later", ["7,Ревізія,", "7,Ревізія,1\n1,Накази,"])
def test_a_tag_outlasts_the_former_code_by_which_it_found_its_file(store, later):
    store.load("z", records="code,title\n1,Ревізія")
    tag(store, "Ревізія")
    for rows in ("7,Ревізія,1", later):
        assert not store.load("z", records=f"code,title,former_codes\n{rows}")["problems"]
    assert villages(store) == {"Ревізія": {"verba"}}


def test_an_id_that_names_something_else_is_warned_of_if_anything_hangs_on_it(store):
    store.load("z", records="code,title,places\n1,Ревізія,gaz:verba")
    report = store.load("gaz", places=GAZETTEER.replace("Верба", "Рудка").replace("Навіз", "Гута"))
    assert ["1 record of “z”" in each for each in said(report, "id-reused")] == [True]


def test_an_import_that_forgets_the_licence_is_told_so(store):
    store.load("z", "--licence", "CC0", records=numbered("Накази"))
    (message,) = said(store.load("z", records=numbered("Накази")), "description-lost")
    assert "“CC0”" in message


@pytest.mark.parametrize(("rows", "words"), [(0, "empties"), (3, "removes most of"), (8, None)])
def test_an_import_that_guts_a_dataset_says_so_even_when_quiet(store, rows, words):
    (path,) = store.write("gaz", places="\n".join(GAZETTEER.split("\n")[: rows + 2]))
    for dry_run in (["--dry-run"], []):
        told = store.run("import", path, "--dataset", "gaz", "--quiet", *dry_run).stderr
        assert (words in told and "archgraph rollback" in told) if words else told == ""
