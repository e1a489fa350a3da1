import re
import subprocess
import sys
from dataclasses import fields

import pytest

import archgraph
from archgraph.cli.program import program
from archgraph.examples.cookbook import cookbook
from archgraph.formats.registry import FORMATS
from archgraph.settings import Settings
from tests.conftest import ROOT

MANUAL = "".join(
    path.read_text("utf-8") for path in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md"))
)


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (["places", "Цюрупинськ", "--when", "1900"], "м. Олешки"),
        (["history", "Олешки"], "1931–1943"),
        (
            ["records", "--place", "Таврійська", "--when", "1880/1900", "--facets"],
            "in Дніпровський повіт",
        ),
        (["record", "ДЕМО ф.1 оп.1 спр.1"], "citation: Invented Demonstration Archive"),
        (["browse", "ДЕМО, ф. 1"], "оп. 1"),
        (["persons", "Тобілевич"], "Карпенко-Карий"),
        (["person", "Винниченко"], "16(28).07.1880"),
        (["sources", "--kind", "act"], "1675"),
        (["source", "1675"], "Сергиев Посад"),
        (["datasets"], "demo"),
        (["sparql", "ASK { ?place a crm:E53_Place }"], "true"),
        (["codes", "check", "SI_PAM/1/2"], "SI_PAM/0001/002"),
        (["codes", "check"], "no-country"),
        (["codes", "next", "ДЕМО, ф. 1"], "ДЕМО, ф. 1, оп. 2"),
        (["codes", "normalise", "ф.Р-740 оп.2", "--country", "UA", "--archive", "ДАРО"], "UA"),
        (["places", "--near", "Олешки", "--format", "geojson"], '"FeatureCollection"'),
    ],
)
def test_each_command_prints_a_readable_answer(demo, words, shown):
    assert shown in demo.ok(*words)


@pytest.mark.parametrize(
    "words",
    [
        ["places"],
        ["import", "nowhere.csv"],
        ["export", "--format", "pdf"],
        ["harvest", "file:///etc"],
        ["rollback"],
    ],
)
def test_a_wrong_request_is_one_line_and_status_two(store, words):
    result = store.run(*words)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert not store.folder.exists()


def test_help_loads_nothing_heavy():
    script = (
        "import sys, archgraph.cli; print({'numpy', 'flask', "
        "'pyoxigraph', 'lxml'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_the_public_surface_is_the_promised_one():
    assert {name for name in dir(archgraph.Graph) if name[0] != "_"} == {
        *("coverage", "map", "locate", "geocode"),
        *("places", "history", "records", "record", "browse", "holding"),
        *("persons", "person", "image", "sources", "source", "datasets"),
    }


def test_the_manual_names_every_command_setting_and_format():
    wanted = [rf"(`|archgraph ){name}\b" for name in program.commands]
    wanted += [f"ARCHGRAPH_{field.name.upper()}" for field in fields(Settings)]
    wanted += [f"`{name}`" for name in FORMATS]
    assert [pattern for pattern in wanted if not re.search(pattern, MANUAL)] == []


def test_the_manual_prints_the_main_query_as_it_is_tested():
    assert next(r.query for r in cookbook() if r.name == "records-of-a-district") in MANUAL


@pytest.mark.parametrize("base", ["http://[x", "http://host:port", "ftp://host"])
def test_a_base_that_is_no_web_address_is_refused(store, base):
    result = store.run("import", *store.write("x", places="name\nA\n"), "--base", base)
    assert (result.exit_code, base in result.stderr) == (2, True)


def test_python_takes_a_place_from_an_answer_and_no_pair_for_a_period(demo):
    graph = archgraph.open(demo.folder)
    assert graph.history(graph.places("Цюрупинськ").results[0]).key == "demo:oleshky"
    with pytest.raises(archgraph.RequestError, match="1880/1900"):
        graph.records(when=(1880, 1900))


@pytest.mark.parametrize(
    "words", ["records --as-of 1900", "persons --as-of 1900", "persons --event birth"]
)
def test_an_option_that_needs_a_place_is_refused_without_one(demo, words):
    result = demo.run(*words.split())
    assert (result.exit_code, "place" in result.stderr) == (2, True)
