"""Tables in Word files, failed formulas in workbooks, and garbled text."""

import os
import zipfile

import docx
import pytest
import xlrd
import xlwt
from docx.oxml import parse_xml

from tests.helpers.table_files import located, read, read_content

W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
HEADER = ["№ з/п", "Заголовок справи", "Крайні дати", "Кількість аркушів"]


def add_table(document, *rows):
    table = document.add_table(0, len(rows[0]))
    for row in rows:
        for cell, text in zip(table.add_row().cells, row, strict=True):
            cell.text = text
    return table


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return path


def body(inner, prologue=""):
    return {"word/document.xml": f"{prologue}<w:document {W}><w:body>{inner}</w:body></w:document>"}


def test_an_inventory_typed_in_word_gives_what_its_csv_does(tmp_path, cases):
    document = docx.Document()
    document.add_paragraph("Фонд 17. Опис 1")
    for _ in range(40):
        document.add_paragraph("Передмова до опису.")
    first = ["1", "Листування про ремонт мосту", "12 січня 1921 р. – 3 травня 1922 р.", "45"]
    add_table(document, HEADER, list("1234"), first)
    document.add_page_break()
    add_table(document, list("1234"), ["2", "Протоколи засідань", "1923", "120"])
    document.save(tmp_path / "opys.docx")
    got = read(tmp_path / "opys.docx")
    assert (got.problems, got["record"]) == ([], read(cases / "tables" / "opys.csv")["record"])


def test_numbered_lists_merged_cells_and_tracked_changes_read_as_word_shows_them(tmp_path):
    document = docx.Document()
    add_table(document, ["ЗАТВЕРДЖУЮ", "Фонд № 5\nОпис № 1"])
    table = add_table(document, HEADER, [""] * 4, ["", "Книга", "1900", ""], ["", "Листи", "", ""])
    table.cell(1, 0).merge(table.cell(1, 3)).text = "Канцелярія"
    table.cell(2, 2).merge(table.cell(3, 2))
    numbering = document.styles["List Number"].element.pPr.numPr.numId.val
    for row in (2, 3):
        paragraph = table.cell(row, 0).paragraphs[0]._p
        paragraph.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = numbering
    changed = table.cell(3, 1).paragraphs[0]._p
    changed.append(parse_xml(f"<w:del {W}><w:r><w:delText>х</w:delText></w:r></w:del>"))
    changed.append(parse_xml(f"<w:ins {W}><w:r><w:t> єпископа</w:t></w:r></w:ins>"))
    document.add_paragraph("Опис 2")
    add_table(document, HEADER, ["1", "Плани", "1910", "3"])
    document.save(tmp_path / "d.docx")
    records = read(tmp_path / "d.docx")["record"].values()
    assert [(r.code, r.title, r.dates, [n.text for n in r.notes]) for r in records] == [
        ("ф. 5, оп. 1, спр. 1", "Книга", "1900", ["Канцелярія"]),
        ("ф. 5, оп. 1, спр. 2", "Листи єпископа", "1900", ["Канцелярія"]),
        ("ф. 5, оп. 2, спр. 1", "Плани", "1910", []),
    ]


def test_a_document_that_describes_a_folder_is_not_taken_for_its_data(tmp_path):
    document = docx.Document()
    add_table(document, ["Name", "Meaning"], ["id", "The row's id"])
    document.save(tmp_path / "columns.docx")
    (tmp_path / "places.csv").write_text("id,name\n1,Au\n")
    got = read(tmp_path)
    assert (list(got["place"]), located(got.problems)) == (["1"], [("skipped-file", None, None)])


WIDE = '<w:tbl><w:tr><w:tc><w:tcPr><w:gridSpan w:val="999999999"/></w:tcPr></w:tc></w:tr></w:tbl>'
LAUGHS = '<!DOCTYPE d [<!ENTITY e0 "ha">' + "".join(
    f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10)
)


@pytest.mark.parametrize(
    ("members", "fault"),
    [
        (body("<w:p/>"), "has no table"),
        (body("<w:tbl>"), "Word document cannot be read"),
        (body(WIDE), "more than 2,000 columns"),
        (body("<w:p><w:r><w:t>&e9;</w:t></w:r></w:p>", f"{LAUGHS}]>"), "cannot be read"),
        (body(" " * 2**25), "unpacks to more than"),
    ],
)
def test_a_damaged_or_oversized_document_is_refused(tmp_path, members, fault):
    (error,) = read(zipped(tmp_path / "d.docx", members)).errors
    assert fault in error.message


def test_a_cut_or_locked_document_is_refused(tmp_path):
    whole = zipped(tmp_path / "d.docx", body("<w:p/>")).read_bytes()
    assert "cut short" in read_content(tmp_path, whole[:-30], "d.docx").errors[0].message
    assert "locked" in read_content(tmp_path, b"\xd0\xcf\x11\xe0" * 9, "d.docx").errors[0].message


def test_a_document_cannot_make_the_reader_open_another_file(tmp_path):
    (tmp_path / "other.txt").write_text("elsewhere")
    cells = (
        f"<w:tr><w:tc><w:p><w:r><w:t>{t}</w:t></w:r></w:p></w:tc></w:tr>" for t in ("name", "&x;")
    )
    entity = f'<!DOCTYPE d [<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    got = read(zipped(tmp_path / "d.docx", body(f"<w:tbl>{''.join(cells)}</w:tbl>", entity)))
    assert (got["place"], located(got.errors)) == ({}, [("unreadable-file", None, None)])


def test_a_failed_formula_in_a_workbook_is_an_error_on_its_line(cases):
    got = read(cases / "tables" / "error-cell.xlsx")
    assert (located(got.problems), list(got["record"])) == ([("bad-value", 2, "dates")], ["A 2"])


def old_workbook(path):
    """Its table starts at B2, and the dates of its first record are `#REF!`."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Опис 1")
    for line, cells in enumerate([["code", "dates"], ["A 1"], ["A 2", 1850]], 1):
        for column, value in enumerate(cells, 1):
            sheet.write(line, column, value)
    sheet.row(2).set_cell_error(2, "#REF!")
    book.save(path)
    return path


def test_so_it_is_in_the_old_format_of_excel(tmp_path):
    got = read(old_workbook(tmp_path / "old.xls"))
    assert (located(got.problems), list(got["record"])) == ([("bad-value", 3, "dates")], ["A 2"])
    assert "#REF!" in got.errors[0].message


def test_an_old_workbook_that_is_cut_off_is_refused_with_no_trace(tmp_path, capfd):
    whole = old_workbook(tmp_path / "old.xls").read_bytes()
    for twelfths in range(12):
        got = read_content(tmp_path, whole[: len(whole) * twelfths // 12 + 8], "cut.xls")
        assert [problem.kind for problem in got.problems] == ["unreadable-file"]
    os.write(2, b"still open")
    assert capfd.readouterr().err == "still open"


def test_an_old_workbook_that_cannot_be_searched_for_them_is_read_with_a_warning(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(xlrd, "open_workbook", lambda **_: 1 / 0)
    got = read(old_workbook(tmp_path / "old.xls"))
    assert [problem.kind for problem in got.problems] == ["unchecked-formulas"]
    assert list(got["record"]) == ["A 1", "A 2"]


def test_so_it_is_in_an_open_document_spreadsheet(tmp_path):
    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def cell(text, more='office:value-type="string"'):
        return f"<table:table-cell {more}><text:p>{text}</text:p></table:table-cell>"

    failed = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    rows = row(cell("code"), cell("dates")) + row(cell("A 1"), cell("Err:502", failed))
    spaces = " ".join(
        f'xmlns:{each}="urn:{each}"' for each in ("office", "table", "text", "calcext")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="S">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    members = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    got = read(zipped(tmp_path / "t.ods", members | {"META-INF/manifest.xml": "<manifest/>"}))
    assert located(got.problems) == [("bad-value", 2, "dates")]


def test_each_kind_of_garbling_is_an_error_with_the_likely_reading(tmp_path, cases):
    header, *rows = (cases / "tables" / "garbled.csv").read_text("utf-8").splitlines()
    assert "the text is garbled" in read(cases / "tables" / "garbled.csv").errors[0].message
    for row, meant in zip(rows, ("Ηράκλειο", "Дубно", "ü", "Дубно", "Дубно"), strict=True):
        (error,) = read_content(tmp_path, f"{header}\n{row}\n").errors
        assert f"stands for “{meant}”" in error.message


@pytest.mark.parametrize(
    "name", ["так", "сад рак", "Paris–Évry", "Ää", "Þórðarhöfði", "À côté", "Рі"]
)
def test_honest_text_is_not_taken_for_garbled(tmp_path, name):
    assert read_content(tmp_path, f"id,name\n1,{name}\n").problems == []


def test_a_few_garbled_names_among_sound_ones_are_a_warning(tmp_path):
    got = read_content(tmp_path, "name\nРівне\nЛуцьк\nÄóáíî\n")
    assert [(p.severity, p.kind, p.line) for p in got.problems] == [("warning", "encoding", 4)]
