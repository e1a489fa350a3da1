"""The server's short cut for `/api/` must reply just as the whole application does."""

import threading

import pytest
from werkzeug.test import Client

from archgraph.graph.questions import QUESTIONS
from archgraph.graph.stores import open_store
from archgraph.web.app import create_app
from archgraph.web.direct import DirectAnswers
from tests.helpers.stores import TriedStore

PLACES = "id,name,parent\nd,Dubno,\na,Верба,d\nb,Верба,"
RECORDS = "id,code,title,dates,places\nr,F 1,Births,1880,a"
PLAIN = [
    "/api/records?place=g:d&when=1880/1900",
    "/api/places?name=%D0%92%D0%B5%D1%80%D0%B1%D0%B0&limit=1&_=17&format=json",
    "/api/places?name=Dubno+&when=&limit",
    "/api/datasets",
    "/base/api/history?place=g:a",
    "/api/history?place=Verba",
    "/api/history?place=g:none",
    "/api/history",
    "/api/records?colour=red",
    "/api/records?when=yesterday",
]
OTHERS = [
    "/api/places?name=Dubno&name=Verba",
    "/api/places?name=%FF%D0",
    "/api/places?name=Верба",
    "/api/records?format=csv",
    "/api/records?format=",
    "/api/records?format=pdf",
    "/api/nothing",
    "/api/records/",
    "/other/api/records",
    "/api/api/records",
    "/api/",
    "/records",
]


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    store = TriedStore(tmp_path_factory.mktemp("direct"))
    store.load("g", "--base", "https://example.org/base", places=PLACES, records=RECORDS)
    return store.opened


@pytest.mark.parametrize("address", PLAIN + OTHERS)
def test_status_headers_and_body_are_the_same(served, address):
    application, reached = create_app(served), []

    def noting(environ, start_response):
        reached.append(environ)
        return application(environ, start_response)

    whole = Client(application).get(address)
    direct = Client(DirectAnswers(noting, served)).get(address)
    assert (direct.status, direct.data) == (whole.status, whole.data)
    assert sorted(direct.headers) == sorted(whole.headers)
    assert bool(reached) == (address in OTHERS)


def test_a_store_that_is_gone_is_not_named_to_the_asker(tmp_path):
    gone = open_store(tmp_path / "secret")
    reply = Client(DirectAnswers(create_app(gone), gone)).get("/api/records")
    assert reply.status_code == 503
    assert "secret" not in reply.text


def test_a_slow_question_holds_up_no_other(served, monkeypatch):
    began, may_end = threading.Event(), threading.Event()

    def slow(graph):
        began.set()
        return {"released": may_end.wait(30)}

    monkeypatch.setitem(QUESTIONS, "datasets", slow)
    direct, replies = DirectAnswers(create_app(served), served), []
    waiting = threading.Thread(target=lambda: replies.append(Client(direct).get("/api/datasets")))
    waiting.start()
    began.wait(30)
    assert Client(direct).get("/api/records").json["total"] == 1
    may_end.set()
    waiting.join()
    assert replies[0].json == {"released": True}
