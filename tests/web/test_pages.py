import io
import re
import shutil
from html import unescape
from pathlib import Path

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po
from python_calamine import CalamineWorkbook

import archgraph.web
from archgraph.answers import HINT_TEXTS
from archgraph.examples.cookbook import cookbook
from archgraph.model.base import uuid_of
from archgraph.names.scoring import REASONS
from archgraph.web.pages.language import LANGUAGES

HTML = {"Accept": "text/html"}
TIMELINE = '<svg class="timeline.*?</svg>'
HOSTILE = '=<script>alert(1)</script>"><img src=x>'


def page(store, address, **headers):
    return store.client.get(address, headers=HTML | headers)


def test_every_kind_of_link_leads_to_a_page(demo):
    waiting, seen = (
        ["/", "/search?q=Oleshki&from=1900", "/records?place=demo:oleshky&when=1500"],
        set(),
    )
    while waiting:
        reply = page(demo, address := waiting.pop())
        assert reply.status_code in (200, 302), address
        for link in re.findall(
            r'(?:href|data-source)="(/[^"#]*)',
            reply.text if reply.mimetype == "text/html" else "",
        ):
            # Filters combine in thousands of ways, so a link is new only by its path or one value.
            path, _, query = re.sub(r"[0-9a-f-]{36}|=[^&]*", "", unescape(link)).partition("?")
            if not (kinds := {(path, name) for name in query.split("&")}) <= seen:
                seen |= kinds
                waiting.append(unescape(link))
    assert len(seen) > 50


def test_oleshkys_timeline_shows_its_renamings_and_its_gap(demo):
    drawn = re.search(TIMELINE, page(demo, f"/place/{uuid_of('demo:oleshky')}").text, re.S)[0]
    bars = re.findall(r'>([^<>]+) <tspan class="years"[^>]*>([^<]*)', drawn)
    assert bars[:3] == [
        ("Олешки", "1784–1927"),
        ("Цюрупинськ", "1928–2015"),
        ("Олешки", "from 2016"),
    ]
    assert ("gap", "1931–1943") in bars


def test_a_timeline_takes_a_name_from_another_language_where_the_readers_has_none(store):
    rows = "b,Βυζάντιον,,,-0656,0330\nb,,Constantinopolis,Constantinople,0330,1930"
    store.load("t", places=f"id,name:grc,name:la,name:en,from,to\n{rows}")
    text = page(store, f"/place/{uuid_of('t:b')}", **{"Accept-Language": "en"}).text
    drawn = re.search(TIMELINE, text, re.S)[0]
    assert re.findall(r'>([^<>]+) <tspan class="years"', drawn) == ["Βυζάντιον", "Constantinople"]


def test_words_and_names_follow_the_readers_language(demo):
    address = f"/place/{uuid_of('demo:oleshky')}?year=1950"
    assert re.search(
        "<h1>Tsuryupynsk.*Timeline", page(demo, address, **{"Accept-Language": "en-GB"}).text, re.S
    )
    assert re.search("<h1>м. Цюрупинськ.*Хронологія", page(demo, f"{address}&lang=uk").text, re.S)


def test_a_polish_browser_gets_polish_pages_that_say_who_translated_them(demo):
    address = f"/place/{uuid_of('demo:oleshky')}"
    polish = page(demo, address, **{"Accept-Language": "pl-PL,pl;q=0.9,en;q=0.8"}).text
    assert re.search('<html lang="pl">.*Oś czasu.*model językowy', polish, re.S)
    assert "language model" not in page(demo, address).text


@pytest.mark.parametrize("language", sorted(LANGUAGES.keys() - {"en"}))
def test_every_message_is_translated(language):
    folder = Path(archgraph.web.__file__).parent
    found = extract_from_dir(folder, [("**.py", "python"), ("**.html", "jinja2")])
    messages = {m if isinstance(m, str) else m[0] for _, _, m, *_ in found} | {
        *REASONS,
        *HINT_TEXTS.values(),
        *(r.question for r in cookbook()),
    }
    with (folder / f"translations/{language}.po").open("rb") as file:
        catalogue = read_po(file)
    assert len(messages) > 200
    assert [message for message in messages if message and not catalogue.get(message)] == []
    assert list(catalogue.check()) == [], "each keeps the placeholders of its original"


def test_an_empty_result_offers_what_would_find_more(demo):
    text = page(demo, "/records?place=demo:oleshky-district&from=1850&to=1900").text
    address, count = re.search(r'href="([^"]*)">By the borders of 20\d\d</a>: (\d+)', text).groups()
    assert f"<h2>{count} records" in page(demo, unescape(address)).text


def test_a_thin_result_within_a_radius_offers_nearby_years_and_the_whole_district(store):
    store.load(
        "t",
        places="id,name,parent,lat,lon\nd,District,,,\nv,Village,d,50,25\nw,Other,d,51,26",
        records="code,title,dates,places\n1,Early,1885,v\n2,Far,1890,w",
    )
    text = page(store, "/records?place=t:v&from=1890&km=3").text
    offers = dict(re.findall(r">([^<>]+)</a>: (\d+) record", text))
    assert offers == {
        "From the years 1880–1900": "1",
        "All of District": "1",
    }
    found = page(store, "/search?q=Village&from=1890").text
    assert "From any years: 1" in found


def test_what_two_datasets_say_alike_is_one_row_with_both_sources(store):
    for name in ("a", "b"):
        store.load(name, places=f"id,name,source,same_as\np,Twice,Book {name},wikidata:Q1")
    text = page(store, f"/place/{uuid_of(store.graph.history('a:p').key)}").text
    (row,) = re.findall(r'<tr><td><span dir="auto">Twice.*?</tr>', text, re.S)
    assert re.findall("Book .", row) == ["Book a", "Book b"]


def test_a_rough_date_is_shown_as_the_source_gave_it(store):
    store.load("t", places="id,name,from,to\np,Town,бл. 1860,1920")
    assert "Dated as: бл. 1860 – 1920" in page(store, f"/place/{uuid_of('t:p')}").text


def test_a_position_in_the_search_box_tells_what_was_there(demo):
    reply = page(demo, "/search?q=46.6201, 32.7203&from=1900")
    assert "Дніпровський повіт" in page(demo, reply.location).text


def test_names_follow_a_language_that_the_pages_lack(store):
    store.load("t", places="id,name:uk,name:pl\np,Рівне,Równe")
    text = page(store, f"/place/{uuid_of('t:p')}", **{"Accept-Language": "pl-PL,en;q=0.5"}).text
    assert re.search('<html lang="en">.*<h1>Równe', text, re.S)


def test_a_records_place_is_shown_with_its_parents_of_that_time(demo):
    text = page(demo, f"/record/{uuid_of('demo:ДЕМО, ф. 1, оп. 1, спр. 2')}").text
    assert "Дніпровський повіт, Таврійська губернія" in text


def test_a_store_that_cannot_be_read_gives_a_page_too(store):
    store.load("t", places="id,name\np,Town")
    assert page(store, "/").status_code == 200
    shutil.rmtree(store.folder)
    reply = page(store, "/")
    assert (reply.status_code, reply.mimetype) == (503, "text/html")
    assert str(store.folder) not in reply.text


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("/records?place=Бобринецький", 400, "1795–1864"),
        ("/search?q=a&from=soon", 400, "soon"),
        ("/place/1", 404, "not found"),
    ],
)
def test_an_error_is_a_helpful_page(demo, address, status, words):
    reply = page(demo, address)
    assert (reply.status_code, reply.mimetype, words in reply.text) == (status, "text/html", True)


def test_users_text_stays_text(store):
    cell = '"' + HOSTILE.replace('"', '""') + '"'
    store.load(
        "t",
        "--licence",
        "javascript:alert(1)",
        places=f"id,name,type,from,source,note,same_as,lat,lon\n"
        f"p,{cell},{cell},1900,{cell},{cell},javascript:alert(1),50,25",
        records=f"id,code,title,places,repository,url\nr,{cell},{cell},p,{cell},javascript:alert(1)",
    )
    place = f"/place/{uuid_of('t:p')}"
    for address in (
        place,
        f"{place}/marc",
        f"/record/{uuid_of('t:r')}",
        "/records",
        "/archives",
        "/sources",
        "/dataset/t",
        "/map.svg?of=place&place=t:p",
        "/places?at=50,25",
        f"/search?q={HOSTILE}",
    ):
        reply = page(store, address)
        assert reply.status_code == 200
        assert not re.search('<script>|<img src=x|href="javascript', reply.text), address
        assert "default-src 'none'" in reply.headers["Content-Security-Policy"]
    assert "\n\"'=<script>" in store.client.get("/api/records?format=csv").text
    workbook = CalamineWorkbook.from_filelike(
        io.BytesIO(store.client.get("/api/records?format=xlsx").data)
    )
    assert HOSTILE in workbook.get_sheet_by_index(0).to_python()[1][0]


def test_the_units_under_a_country_are_not_lost_among_its_villages(store):
    villages = "\n".join(f"v{n},A village {n},0,c" for n in range(60))
    store.load("t", places=f"id,name,level,parent\nc,Country,5,\np,Zealand,3,c\n{villages}")
    text = page(store, "/places?within=t:c").text
    assert "Zealand" in text and "A village" not in text
    (address,) = re.findall(r'href="([^"]*)">Show all 61', text)
    assert "A village" in page(store, unescape(address)).text
