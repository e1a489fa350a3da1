"""The declared fields are the real ones, in OpenAPI, in the manual and for a type checker."""

import copy
import pickle
import subprocess
import sys

import jsonschema
import pytest
from PIL import Image

import archgraph
from archgraph.answers.schema import answers_within, fields_of
from archgraph.graph.questions import QUESTIONS, answer_of
from archgraph.reference import reference_pages
from tests.conftest import ROOT
from tests.helpers.stores import TriedStore

PLACES = """
id,name,type,parent,from,to,lat,lon,source,page,from_source,successor,note
d,Aberg,district,gone,1800,1950,,,A gazetteer,12,act,e,Invented
e,Eberg,district,,1950,,,,,,,,
v,Pohl,village,d,1800,,50,8,,,,,
v,,,,,,,,A gazetteer,13,,,
k,Kirch,village,e,1950,,50.3,8.2,,,,,
"""
OUTLINES = 'id,name,geometry\nd,,"POLYGON ((7 49, 9 49, 9 51, 7 51, 7 49))"'
ACTS = "id,kind,title,issued\nact,act,An act,1800"
PERSONS = "id,name,born,birth_place,image,source\na,Roe Ann,1900,v,face.png,A gazetteer"
HOLDINGS = "code,title,kept_in\nSI_PAM/0001 : 0001,,"
RECORDS = """
id,code,title,dates,places,persons,container,former_codes,subjects,note
r,SI_PAM/0001/00001,A letter,1900,v,a,SI_PAM/0001 : 0001,F 12/3,Mills,Invented
b,B 1,Taufbuch,1850,k,,,,,
"""
ASKED = [
    ("places", {"name": "Pohl", "near": "50,8", "within": "c:d", "when": 1900}),
    *(("history", {"place": key}) for key in ("c:d", "c:e", "c:v")),
    ("records", {"place": "Aberg", "when": 1900, "facets": True, "by_place": True}),
    ("records", {"place": "Aberg", "when": 1700}),
    ("persons", {"name": "Roe", "place": "Aberg", "facets": True}),
    ("record", {"record": "c:r"}),
    ("browse", {}),
    ("browse", {"unit": "SI_PAM/0001"}),
    ("holding", {"holding": "SI_PAM/0001 : 0001"}),
    ("person", {"person": "c:a"}),
    ("sources", {}),
    *(("source", {"source": name}) for name in ("c:act", "A gazetteer")),
    ("datasets", {}),
    ("places", {"name": "Pohl", "when": 1900, "counts": True, "facets": True}),
    ("places", {"name": "Pohl", "units_in": "1900"}),
    *(("geocode", {"place": f"{name}, Aberg", "when": 1900}) for name in ("Pohl", "Unheard")),
    *(("coverage", {"place": "c:v", "when": year}) for year in (1850, 1900)),
    ("map", {"when": 1900, "counts": True}),
    ("locate", {"at": "50,8", "when": 1900}),
]


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    tried = TriedStore(tmp_path_factory.mktemp("answers") / "store")
    Image.new("L", (8, 8)).save(tried.write("c", acts=ACTS)[0].with_name("face.png"))
    tables = {"places": PLACES, "outlines": OUTLINES, "acts": ACTS}
    tried.load("c", **tables, persons=PERSONS, holdings=HOLDINGS, records=RECORDS)
    return tried


@pytest.fixture(scope="module")
def real_answers(everything):
    graph = everything.graph
    asked = [*ASKED, ("image", {"image": graph.person("c:a").images[0].key})]
    return [(name, getattr(graph, name)(**values)) for name, values in asked]


def within(value):
    """Every answer in an answer, itself first."""
    if isinstance(value, archgraph.Answer):
        yield value
        value = list(value.values())
    for each in value if isinstance(value, list) else ():
        yield from within(each)


def test_every_field_of_every_answer_is_in_openapi(everything, real_answers):
    api = everything.client.get("/api/openapi.json").json
    for schema in api["components"]["schemas"].values():
        schema["additionalProperties"] = False
    for name, answer in real_answers:
        content = api["paths"][f"/api/{name}"]["get"]["responses"]["200"]["content"]
        schema = content["application/json"]["schema"] | {"components": api["components"]}
        jsonschema.Draft202012Validator(schema).validate(answer)


def test_those_answers_hold_every_kind_of_answer(real_answers):
    met = {type(each) for _, answer in real_answers for each in within(answer)}
    declared = answers_within(map(answer_of, QUESTIONS))
    assert [kind for kind in declared if not any(issubclass(m, kind) for m in met)] == []


def test_every_field_is_explained():
    declared = answers_within(map(answer_of, QUESTIONS))
    assert [(a, f.name) for a in declared for f in fields_of(a) if not f.explanation] == []


def test_the_reference_pages_are_up_to_date():
    for path, text in reference_pages().items():
        assert (ROOT / path).read_text("utf-8") == text, "run `make reference`"


def test_an_answer_is_a_plain_dictionary_with_attributes(everything):
    place = everything.graph.history("c:d")
    assert isinstance(place, archgraph.Answer)
    assert (place.name, place.from_, place.keys_) == ("Aberg", "1800-01-01", ["c:d"])
    assert place == dict(place) == pickle.loads(pickle.dumps(place)) == copy.deepcopy(place)
    assert not hasattr(place, "titel") and not hasattr(place, "__dict__")


SCRIPT = """\
import archgraph

found = archgraph.open("store").records(place="Aberg", when=1900)
total: int = found.total
label: str = found.results[0].matches[0].place.label
loose: archgraph.Answer = found
print(found.results[0]["from"], loose.anything)
print(found.results[0].titel)
wrong: str = found.total
"""


def test_a_type_checker_knows_the_fields(tmp_path):
    # Only the modules that declare the types are read: the whole program takes far longer.
    (tmp_path / "mypy.ini").write_text(
        "[mypy]\nstrict = True\nfollow_imports = skip\n"
        "[mypy-archgraph,archgraph.answers.*,archgraph.graph.questions,"
        "archgraph.graph.place_questions,archgraph.graph.question_base]\nfollow_imports = silent\n"
    )
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, "-m", "mypy", "script.py"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    errors = [line for line in said.splitlines() if ": error:" in line]
    assert [line.split(":")[1] for line in errors] == ["8", "9"], said
    assert '"Record" has no attribute "titel"' in errors[0]
