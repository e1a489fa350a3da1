import pytest

from archgraph.errors import UnreadableFileError
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.xml import parse_xml, root_name, stream_xml, xml_text


def saved(tmp_path, text, encoding="utf-8"):
    (tmp_path / "file.xml").write_bytes(text.encode(encoding))
    return InputFile(tmp_path / "file.xml")


@pytest.mark.parametrize("declared", ["windows-1251", "UTF-8"])
@pytest.mark.parametrize("encoding", ["cp1251", "utf-8-sig", "utf-16"])
def test_the_bytes_outrank_a_wrong_declaration(tmp_path, declared, encoding):
    text = f'\n<?xml version="1.0" encoding="{declared}"?><!-- <b> --><a>Здолбунів</a>'
    file = saved(tmp_path, text, encoding)
    assert (root_name(file), parse_xml(file).text) == ("a", "Здолбунів")


def test_a_named_dtd_is_not_needed_and_own_entities_work(tmp_path):
    text = '<!DOCTYPE a SYSTEM "absent.dtd" [<!ENTITY e "é">]><a>&e;</a>'
    assert parse_xml(saved(tmp_path, text)).text == "é"


def test_an_entity_from_another_file_is_refused(tmp_path):
    (tmp_path / "other.txt").write_text("private")
    text = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{tmp_path}/other.txt">]><a>&e;</a>'
    with pytest.raises(UnreadableFileError, match="another file"):
        parse_xml(saved(tmp_path, text))


def test_expansion_and_depth_are_bounded(tmp_path):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    with pytest.raises(UnreadableFileError, match="limit"):
        parse_xml(saved(tmp_path, f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e9;</a>'))
    with pytest.raises(UnreadableFileError, match="nested"):
        parse_xml(saved(tmp_path, "<a>" * 101 + "</a>" * 101))


@pytest.mark.parametrize("text", ["<a>\n<b>\n</a>", "<a>\n\n&nbsp;</a>", "<a>\n<b>\ncut"])
def test_a_fault_has_its_line(tmp_path, text):
    with pytest.raises(UnreadableFileError) as raised:
        parse_xml(saved(tmp_path, text))
    assert raised.value.line == 3


def test_streaming_gives_outermost_elements_whole(tmp_path):
    file = saved(tmp_path, '<all xmlns="urn:x"><r>1<r>2</r></r><other/><r>3</r></all>')
    assert ["".join(each.itertext()) for each in stream_xml(file, {"r"})] == ["12", "3"]


def test_characters_that_xml_forbids_become_spaces():
    assert xml_text("a\x00b\ufffe\tc") == "a b \tc"


@pytest.mark.parametrize(("text", "advice"), [("A & B", "&amp;"), ("A\x0bB", r"U\+000B")])
def test_a_common_slip_is_explained(tmp_path, text, advice):
    with pytest.raises(UnreadableFileError, match=advice):
        parse_xml(saved(tmp_path, f"<a>{text}</a>"))
