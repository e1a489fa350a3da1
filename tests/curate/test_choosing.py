"""Which of several namesakes is linked, and which names become places of their own."""

import csv
import io
from itertools import islice, product

import pytest

from archgraph.curate.linking import new_places
from archgraph.curate.linking.linker import Inventory, link_records
from archgraph.curate.matching.known import KnownPlaces
from archgraph.dates.parsing import parse_period
from archgraph.graph.stores import open_store
from archgraph.model import Inference, Place, Record, Tagging
from archgraph.names.derivation import derivation_likeness
from archgraph.names.scoring import SAME_NAME
from tests.helpers.stores import TriedStore

GAZETTEER = """
id,name,lang,type,level,parent,from,to,lat,lon,population
ukraine,Україна,uk,держава,5,,1919,,49.0,32.0,
khmelnytskyi,Хмельницька,uk,область,3,ukraine,1937,,49.4,27.0,
kherson,Херсонська,uk,область,3,ukraine,1944,,46.7,33.0,
ushytsia,Ушицький,uk,повіт,2,,1796,1923,48.8,27.2,
balta,Балтський,uk,повіт,2,,1796,1923,47.9,29.6,
raion,Новоушицький,uk,район,2,khmelnytskyi,1923,,48.8,27.3,
proskuriv,Проскурів,uk,місто,0,khmelnytskyi,,,49.42,27.0,270000
kherson-town,Херсон,uk,місто,0,kherson,,,46.64,32.61,280000
donetsk,Юзівка,uk,місто,0,,1869,1960,48.0,37.8,900000
donetsk,Донецьк,uk,місто,0,,1961,,48.0,37.8,900000
konotop,Конотоп,uk,місто,0,,,,51.24,33.2,87000
konotop-village,Конотоп,uk,село,0,khmelnytskyi,,,50.2,27.2,900
lypivka,Липівка,uk,село,0,khmelnytskyi,,,49.3,26.8,900
lypivka-south,Липівка,uk,село,0,kherson,,,46.9,33.2,900
solobkivtsi,Солобківці,uk,село,0,ushytsia,,,48.9,27.0,2000
pesets,Песець,uk,село,0,ushytsia,,,48.7,27.2,900
pysarivka,Писарівка,uk,село,0,ushytsia,,,48.85,27.3,900
slobidka,Слобідка-Рихтівська,uk,село,0,ushytsia,,,48.7,27.0,900
pohorila,Погорела-Высшая,ru,село,0,ushytsia,,,48.95,27.25,900
lubelskie,lubelskie,pl,województwo,3,,1999,,51.2,22.9,
opolskie,opolskie,pl,województwo,3,,1999,,50.6,17.9,
opole,Opole,pl,miasto,0,opolskie,,,50.67,17.92,120000
lipno,Lipno,pl,wieś,0,opolskie,,,50.6,17.6,
lipno-east,Lipno,pl,wieś,0,lubelskie,,,51.1,22.5,
bebelno,Bebelno-Wieś,pl,wieś,0,lubelskie,,,51.0,22.0,
bebelno-colony,Bebelno-Kolonia,pl,wieś,0,lubelskie,,,51.01,22.02,
"""
# Enough villages for the gazetteer to cover an archive well.
VILLAGES = [
    "".join(parts).capitalize()
    for parts in islice(product(*("бвгджзклмнп", "ауи", "рмл", "о", "тхш"), ["івка"]), 120)
]


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    store = TriedStore(tmp_path_factory.mktemp("choosing") / "store")
    rows = csv.writer(more := io.StringIO(), lineterminator="\n")
    for n, name in enumerate(VILLAGES):
        rows.writerow([f"v{n}", name, "uk", "село", 0, "balta", "", "", 47.9 + n / 900, 29.6, 900])
    store.load("g", places=GAZETTEER + more.getvalue())
    return KnownPlaces(open_store(store.folder).current().index)


def linked(known, *titles, archive="Архів", year="1890"):
    records = [
        Record(id=str(n), dataset="d", title=t, repository=archive, periods=(parse_period(year),))
        for n, t in enumerate(titles)
    ]
    return link_records(known, Inventory(records, {}, {}, []), "d-links")


def main_places(links):
    taggings = (each for each in links.entities if isinstance(each, Tagging))
    return [each.place.removeprefix("g:") for each in taggings if each.role == "main"]


def learned_names(links):
    places = (each for each in links.entities if isinstance(each, Place))
    return sorted(each.names[0].text for each in places if each.id.startswith("p-"))


@pytest.mark.parametrize(
    ("archive", "title", "meant"),
    [
        ("ДАХмО", "Церква с. Липівка", ["lypivka"]),
        ("ДАХеО", "Церква с. Липівка", ["lypivka-south"]),
        ("ДАХО", "Церква с. Липівка", []),
        ("Архів", "Церква с. Липівка", []),
        ("Archiwum Państwowe w Opolu", "Akta wsi Lipno", ["lipno"]),
        ("ДАХмО", "Церква села Конотоп", ["konotop-village"]),
        ("Архів", "Школи Херсонщини", ["kherson"]),
        ("Архів", "Про скасування панщини", []),
        ("Архів", "Жителі с. Липівка на Херсонщині", ["lypivka-south"]),
        ("Архів", "Akta wsi Bebelno", ["bebelno"]),
        ("Архів", "с. Слобідка-Рихтецька Ушицького пов.", ["slobidka"]),
        ("Архів", "с. Вища Погоріла Ушицького пов.", ["pohorila"]),
        ("Архів", "с. Писарівка Ушицька Ушицького пов.", ["pysarivka"]),
    ],
)
def test_the_place_that_is_meant_is_linked(known, archive, title, meant):
    assert main_places(linked(known, title, archive=archive)) == meant


@pytest.mark.parametrize(
    "name", ["Солобцівці", "Песень", "Солобківцісщ", "Ііутркнці", "Гай Проску"]
)
def test_a_garble_is_not_learned(known, name):
    assert learned_names(linked(known, f"Церква, с. {name}, Ушицького пов.")) == []


def test_a_slip_is_offered_for_review_but_a_spelling_of_many_records_is_a_place(known):
    title = "Церква, с. Песень Ушицького пов."
    (doubt,) = linked(known, title).doubts
    assert [each.place.key for each in doubt.verdict.doubts] == ["g:pesets"]
    assert learned_names(linked(known, *[title] * 3)) == ["Песень"]


def test_where_nearly_all_is_loaded_one_stray_name_is_not_learned(known):
    titles = ["Книга с. Бахічана", "Книга с. Дурняки Балтського пов.", *["Книга с. Чугор"] * 2]
    assert learned_names(linked(known, *titles)) == ["Бахічана", "Дурняки", "Чугор"]
    titles += [f"Книга с. {name} Балтського пов." for name in VILLAGES]
    assert learned_names(linked(known, *titles)) == ["Дурняки", "Чугор"]


@pytest.mark.parametrize(("other", "count"), [("Новоушицького р-ну", 1), ("Балтського пов.", 2)])
def test_a_village_named_under_two_districts_on_one_ground_is_one(known, other, count):
    links = linked(known, "с. Лоївці Ушицького пов.", f"с. Лоївці {other}")
    assert learned_names(links) == ["Лоївці"] * count


@pytest.mark.parametrize(
    ("adjective", "name"),
    [
        ("Коломийський", "Коломия"),
        ("Стрийська", "Стрий"),
        ("kołomyjski", "Коломия"),
        ("Звенигородський", "Звенигородка"),
        ("Великогаївська", "Великі Гаї"),
        ("Волновахский", "Волноваха"),
        ("Багачанська Перша", "Багачка Перша"),
    ],
)
def test_an_adjective_leads_to_its_place(adjective, name):
    assert derivation_likeness(adjective, name) >= SAME_NAME


@pytest.mark.parametrize(("year", "meant"), [("1918", []), ("1970", ["g:donetsk"])])
def test_a_body_is_not_called_after_a_name_that_came_later(known, year, meant):
    entities = linked(known, "Звіт Донецького комітету", year=year).entities
    assert [each.place for each in entities if isinstance(each, Tagging)] == meant


def test_a_translators_units_need_a_seat(known, monkeypatch):
    monkeypatch.setattr(new_places, "_WHOLE_COUNTRY", 100)
    titles = [
        "Report of the Balta uyezd",
        "Census of the Proskuriv district",
        "Budget of the Strategic district of the Proskuriv district",
        "Budget of the Lypivka district of the Proskuriv district",
        "Report of the Konotop province",
    ]
    assert learned_names(linked(known, *titles, year="1926")) == ["Lypivka", "Proskuriv"]


def test_a_learned_okruha_lies_in_the_state_of_its_seat(known):
    entities = linked(known, "Перепис Херсонської округи", year="1926").entities
    (inference,) = (each for each in entities if isinstance(each, Inference))
    assert inference.neighbours == ("g:kherson-town",)
    assert [link.parent for link in inference.subordinations] == ["g:ukraine"]


def test_a_unit_gets_no_second_uri_for_a_spelling_that_finds_it_anyway(known):
    links = linked(known, "Дело Ушицкого уезда")
    assert main_places(links) == ["ushytsia"]
    assert not [each for each in links.entities if isinstance(each, Place)]
