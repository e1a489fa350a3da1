import pytest

from archgraph.dates.parsing import parse_periods
from tests.helpers.contents import exported
from tests.helpers.table_files import read_content

TABLE = """code,kind,title,permanent_location,date,transferor,owner,kept_in
SI_PAM/0001_:_0001,,,Depot 2,,,,
SI_PAM/0001 : 0001/b,,=1+1,,,,,
SI_PANG/2018,accession,,,2018-03-04,Town hall,,
SI_PAM/1321-AG,,,,,,,
SI_PAM/1321-DP01,,,,,,,
SI_PAM/0007-UPR,,,,,,Ann Roe,
SI_PAM/0007-SPD01,,,,,,,
SI_PAM/0009-SPD01,,,,,,,SI_PAM/8-UPU
"""


@pytest.fixture
def load(tmp_path):
    def load(text):
        found = read_content(tmp_path, text)
        return found["holding"], found.problems

    return load


def test_kind_holder_and_title_follow_from_the_code(load):
    holdings, problems = load(TABLE)
    assert problems == []
    assert holdings["SI_PAM/0001 : 0001"].holding_kind == "box"
    assert holdings["SI_PAM/0001 : 0001/b"].kept_in == "x:SI_PAM/0001 : 0001"
    assert holdings["SI_PAM/1321-DP01"].kept_in == "x:SI_PAM/1321-AG"
    assert holdings["SI_PAM/1321-AG"].title == "Dosje AG: SI_PAM/1321"
    assert holdings["SI_PANG/2018"].periods == parse_periods("2018-03-04")


def test_readers_dossiers_and_their_documents_are_confidential(load):
    hidden = [name for name, holding in load(TABLE)[0].items() if holding.confidential]
    assert hidden == ["SI_PAM/0007-SPD01", "SI_PAM/0007-UPR", "SI_PAM/0009-SPD01"]


def test_a_document_that_may_be_a_readers_is_withheld(load):
    holdings, (problem,) = load(TABLE + "SI_PAM/1321-UPR,,,,,,,\n")
    assert holdings["SI_PAM/1321-DP01"].confidential
    assert (problem.kind, problem.line) == ("ambiguous-dossier", 6)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("SI_PANG/2019,,", "the kind must say so"),
        ("SI_PAM/0001 : F001,box,", "code of a fascicle"),
        ("SI_PAM/1 : 1,,", "also on line 2"),
        ("B 7,,", "give its kind"),
        (",box,", "neither a code nor an id"),
    ],
)
def test_a_bad_row_is_an_error(load, row, message):
    _, (problem,) = load(f"{TABLE}{row},,,,,\n")
    assert (problem.severity, problem.line) == ("error", 10)
    assert message in problem.message


def test_a_table_of_codes_and_titles_is_told_by_its_codes(load):
    assert len(load("code,title\nSI_PAM/0001 : 0001,Deeds\n")[0]) == 1
    assert load("code,title\nSI_PAM/0001/001,Deeds\n")[0] == {}


def test_an_export_reads_back_the_same(load):
    holdings, _ = load(TABLE)
    assert load(exported(holdings.values(), "holdings").decode()) == (holdings, [])


@pytest.mark.parametrize(("ticked", "hidden"), [("ИСТИНА", True), ("1.0", True), ("falsch", False)])
def test_a_spreadsheets_true_and_false_say_what_is_confidential(load, ticked, hidden):
    holdings, problems = load(f"code,kind,confidential\nB 7,box,{ticked}\n")
    assert ([each.confidential for each in holdings.values()], problems) == ([hidden], [])


def test_other_headings_are_known_as_in_every_other_table(load):
    usual, _ = load("code,kind,permanent_location,note\nSI_PAM/0001 : 0001,box,Depot 2,Damp")
    other, problems = load("ReferenceCode,Type,Location,Notes\nSI_PAM/0001 : 0001,box,Depot 2,Damp")
    assert (other, problems) == (usual, [])
    assert other["SI_PAM/0001 : 0001"].permanent_location == "Depot 2"
