import csv
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from archgraph.codes.audit import CodeRow, check
from archgraph.codes.parsing import parse_code, read_in

with (Path(__file__).parents[1] / "cases/reference-codes.tsv").open(encoding="utf-8") as file:
    CASES = list(csv.DictReader(file, delimiter="\t"))
quick = settings(max_examples=150, derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["code"])
def test_each_worked_code_has_its_scheme_and_kind(case):
    code = parse_code(case["code"])
    faults = {finding.kind for finding in check([CodeRow(case["code"])])} - {"not-from-one"}
    assert code.scheme == case["scheme"]
    if case["kind"] == "error":
        assert faults
    else:
        kinds = case["kind"].split(" or ")
        assert code.kind == kinds[0]
        assert set(kinds) <= set(code.kinds)
        assert faults == (set() if code.scheme == "siranet" else {"no-country"})


@pytest.mark.parametrize(
    "spelling",
    [
        "ДАРО ф.Р-740 оп.2 спр.378",
        "ДАРО, ф. P-740, оп. 2, д. 378",
        "ДАРО Р740-2-378",
        "ДАРО Р-740/2/378",
        "даро фонд р 740 опис 2 справа 378",
        "ДАРО. – Ф.\u00a0Р—740. – Оп. 02. – Спр. № 378.",
        "ДАРО, фонд Р-740, опись 2, ед. хр. 378",
        "ДАРО фР740оп2спр378",
        "ДAPO, f. R-740, op. 2, sygn. 378",
        "DARO, fond R-740, opys 2, sprava 378",
        "DARO, zespół R-740, inw. 2, sygn. 378",
        "DARO R740-2-378",
        "ДАРО Ф.Р.-740, Оп.2, Спр.378",
        "ДАРО ф: Р-740, оп: 2, спр: 378",
        "ДАРО фонд Р-740 опись 2 единица хранения 378",
        "DARO, Fond R-740, Inventory 2, File 378",
        "UA ДАРО, ф. Р-740, оп. 2, спр. 378",
    ],
)
def test_every_spelling_of_a_file_has_one_key(spelling):
    code, usual = parse_code(spelling), parse_code("ДАРО, ф. Р–740, оп. 2, спр. 378")
    assert (code.key, code.sort_key, code.text) == (usual.key, usual.sort_key, spelling)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("ф. Р-1", "ф. 1"),
        ("f. P-1, op. 1", "f. R-1, op. 1"),
        ("ф. 1, оп. 2", "ф. 1, спр. 2"),
        ("ф. 1, оп. 1, спр. 5и", "ф. 1, оп. 1, спр. 5і"),
        ("SI_PAM/0001/001", "SI_PAM/0001/00001"),
        ("A/Č", "A/C"),
        ("12/1-4", "12/1/4"),
    ],
)
def test_different_codes_keep_different_keys(one, other):
    assert parse_code(one).key != parse_code(other).key


@pytest.mark.parametrize("text", ["F1", "F/7/123", "MS/2019/001", "RG 59-2-3", "", "?", "1-2-3"])
def test_codes_of_other_archives_fall_back(text):
    assert parse_code(text).scheme == "natural"


@pytest.mark.parametrize(
    "shelf",
    [
        [f"ф. 1, оп. 1, спр. {n}" for n in ("6", "6а", "6б", "6в", "6г", "6ґ", "6д", "7", "10")],
        ["ф. 17", "ф. 17, оп. 2", "ф. 17, оп. 10", "ф. 171", "ф. П-2", "ф. Р-1"],
        [f"ф. 1, оп. {n}, спр. 5" for n in ("1", "1, т. 2", "1, т. 10", "1 л/с", "II", "3", "IX")],
        ["6", "6/2", "6/10", "6a", "10"],
        [f"MS/{letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"],
        [f"MS/{letters}" for letters in ("AA", "BB", "CC", "CD", "DC", "DD", "LL", "MM", "NN")],
        [f"MS.{n}" for n in ("I", "I.9", "II", "IV", "V", "IX", "X", "XIX", "XL", "XCIX", "CXI")],
        ["Арх/І", "Арх/ІІ", "Арх/IV", "Арх/ІХ", "Арх/Х"],
        [f"Арх/{letter}" for letter in "АБВГҐДЕЄЖ"],
    ],
)
def test_codes_sort_in_shelf_order(shelf):
    keys = [parse_code(text).sort_key for text in shelf]
    assert keys == sorted(set(keys))


@pytest.mark.parametrize(
    ("text", "above"),
    [
        ("ДАРО Р740-2-378", ["fonds ДАРО, ф. Р-740", "series ДАРО, ф. Р-740, оп. 2"]),
        ("SI_PAM/0001 : 0001/2", ["fonds SI_PAM/0001", "box SI_PAM/0001 : 0001"]),
        ("SI_PAM/1321-AG", ["fonds SI_PAM/1321"]),
        ("SI_ZAP/1234-UST", []),
        ("SI_PAM/2010-02", []),
        ("M.19/7.1", ["fonds M.19", "series M.19/7"]),
        ("2008/1-2008/996", ["fonds 2008"]),
    ],
)
def test_a_code_implies_the_levels_above_it(text, above):
    assert [f"{code.kind} {code.text}" for code in parse_code(text).ancestors] == above


numbers = st.integers(1, 999)
siranet = st.builds(
    lambda fonds, series, end: f"SI_ZAC/{fonds:04}" + "".join(f"/{n:03}" for n in series) + end,
    numbers,
    st.lists(numbers, max_size=3),
    st.sampled_from(["", "/00017", "_10234", "/12345_00001"]),
)
fond_opys_sprava = st.builds(
    "{}ф. {}{}, оп. {}, спр. {}{}".format,
    st.sampled_from(["", "ДАРО, ", "ЦДІАК України, ", "UA ДАЛО, "]),
    st.sampled_from(["", "Р-", "П-", "КМФ-"]),
    numbers,
    numbers,
    numbers,
    st.sampled_from(["", "а", "д", "т", "дод"]),
)
anything = st.text("фопсдрР.,/-_: 0129IVXCabSPAM+*", max_size=25) | st.text(max_size=20)


@quick
@given(siranet | fond_opys_sprava)
def test_a_normal_code_prints_as_it_was_typed(text):
    code = parse_code(text)
    assert code.kind
    assert code.printed == text
    assert read_in(text, code.grammar) == code


@quick
@given(siranet | fond_opys_sprava | anything)
def test_printing_keeps_the_key_and_a_parent_sorts_before_its_children(text):
    code = parse_code(text)
    assert parse_code(code.printed, code.scheme).key == code.key
    for above in code.ancestors:
        assert above.sort_key < code.sort_key
        assert code.sort_key.startswith(above.sort_key)
        assert parse_code(above.text, code.scheme).key == above.key
