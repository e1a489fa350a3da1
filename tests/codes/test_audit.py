import pytest

from archgraph.codes.audit import CodeRow, check
from archgraph.codes.numbering import next_code, normalise
from archgraph.errors import InvalidValueError


@pytest.mark.parametrize(
    ("rows", "kind", "correction"),
    [
        (["SI_PAM/1/2"], "unpadded", "SI_PAM/0001/002"),
        (["SI_PAM/0001/IV"], "roman-numeral", "SI_PAM/0001/004"),
        (["SI_PAM/0001/002+003"], "reserved-character", "SI_PAM/0001/002"),
        (["PAM/0001"], "no-country", "SI_PAM/0001"),
        (["si_pam / 0001"], "malformed", "SI_PAM/0001"),
        (["SI_PAM/0001/abc"], "malformed", ""),
        (["SI_PAM/abc"], "malformed", ""),
        (["MS 1/XIV"], "roman-numeral", "MS 1/14"),
        (["MS 1*2"], "reserved-character", "MS 1-2"),
        (["ф. 1"], "no-archive", "UA ДАРО, ф. 1"),
        (["SI_PAM/0001/001", "SI_PAM/0001/001", "SI_PAM/0001/002"], "duplicate", "SI_PAM/0001/003"),
        (["SI_PAM/0001/002"], "not-from-one", "SI_PAM/0001/001"),
        (["SI_PAM/0001 : 0001", "SI_PAM/0001 : F002"], "not-from-one", "SI_PAM/0001 : F001"),
        (["SI_PAM/0001/001", "SI_PAM/0001/004"], "hole", "SI_PAM/0001/002"),
        (["A/1", "A/3"], "hole", ""),
        ([f"SI_PAM/0001 : {n}" for n in ("001", "002", "0003")], "unpadded", "SI_PAM/0001 : 003"),
        ([CodeRow("SI_PAM/0002/001", "SI_PAM/0001")], "not-under-parent", "SI_PAM/0001/001"),
        ([CodeRow("ф. 171, оп. 1", "ф. 17")], "not-under-parent", "ф. 17, оп. 1"),
        ([CodeRow("8", "MS 2")], "not-under-parent", "MS 2/8"),
        ([CodeRow("SI_PAM/0001/001", kind="file")], "wrong-kind", ""),
    ],
)
def test_a_fault_is_found_with_its_correction(rows, kind, correction):
    rows = [CodeRow(row) if isinstance(row, str) else row for row in rows]
    given = ("UA", "ДАРО") if kind == "no-archive" else ()
    assert [f.correction for f in check(rows, *given) if f.kind == kind] == [correction]


def test_a_tidy_archive_has_no_findings():
    rows = [
        CodeRow("SI_PAM/0008", kind="fonds"),
        CodeRow("SI_PAM/0008", kind="accession"),
        CodeRow("SI_PAM/0008/001", "SI_PAM/0008", "subfonds"),
        CodeRow("SI_PAM/0008/002/00001", "SI_PAM/0008"),
        CodeRow("SI_PAM/0008_:_0001"),
        *(CodeRow(f"GB 0123 MS/{letter}") for letter in "ABCDIV"),
    ]
    assert check(rows) == []


EXISTING = [
    "SI_PAM/0001/001",
    "SI_PAM/0001/004/00007",
    "SI_PAM/0001 : 012",
    "SI_PAM/0001-DP01",
    "SI_PAM/2010-02",
    "SI_PAM/0040-UST",
    "ДАРО, ф. Р–740, оп. 2, спр. 378а",
    "MS 5.009",
    "MS 5.002.77",
    "SI_ZAC/0001/999",
]


@pytest.mark.parametrize(
    ("parent", "kind", "expected"),
    [
        ("SI_PAM/0001", "", "SI_PAM/0001/005"),
        ("SI_PAM/0001/004", "", "SI_PAM/0001/004/00008"),
        ("SI_PAM/0001", "item", "SI_PAM/0001_00001"),
        ("SI_PAM/0001", "box", "SI_PAM/0001 : 013"),
        ("SI_PAM/0001", "fascicle", "SI_PAM/0001 : F001"),
        ("SI_PAM/0001", "document DP", "SI_PAM/0001-DP02"),
        ("SI_PAM", "", "SI_PAM/0002"),
        ("SI_PAM", "accession 2010", "SI_PAM/2010-03"),
        ("SI_PAM", "dossier UST", "SI_PAM/0041-UST"),
        ("ф. Р-740 оп. 2", "", "ДАРО, ф. Р-740, оп. 2, спр. 379"),
        ("MS 5", "", "MS 5.010"),
        ("MS 6", "", "MS 6/1"),
    ],
)
def test_the_next_code_follows_the_highest(parent, kind, expected):
    assert next_code(parent, EXISTING, kind) == expected


@pytest.mark.parametrize(
    ("parent", "kind", "message"),
    [
        ("SI_ZAC/0001", "series", "no series number is left"),
        ("SI_PAM/0001/001", "box", "it takes series, file, item"),
        ("SI_PAM", "accession", "give its year"),
    ],
)
def test_a_code_that_cannot_be_given_is_explained(parent, kind, message):
    with pytest.raises(InvalidValueError, match=message):
        next_code(parent, EXISTING, kind)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (("PAM/1/2",), "SI_PAM/0001/002"),
        (("1/2", "si", "PAM"), "SI_PAM/0001/002"),
        (("Р740-2-378", "UA", "ДАРО"), "UA ДАРО, ф. Р-740, оп. 2, спр. 378"),
        (("740/2/378", "UA", "ДАРО"), "UA ДАРО, ф. 740, оп. 2, спр. 378"),
        (("MS 5/1", "GB", "0123"), "GB 0123 MS 5/1"),
    ],
)
def test_the_full_form_has_country_and_archive(given, expected):
    assert normalise(*given) == normalise(expected, *given[1:]) == expected


def test_the_full_form_is_not_guessed():
    with pytest.raises(InvalidValueError, match="country and archive"):
        normalise("ф. 1")
