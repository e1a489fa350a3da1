import gzip

import pytest

from archgraph.errors import RequestError, UnreadableFileError
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.files import InputFile

UKRAINIAN = "id,name\n1,Здолбунів\n2,Кам’янка\n3,Їжівці\n"
RUSSIAN = "id,name\n1,Новониколаевск\n2,Сергиев Посад\n"
POLISH = "id,name\n1,Łódź\n2,Zdołbunów\n3,Oświęcim\n"


def saved(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    return InputFile(tmp_path / "file")


def text_of(file, **options):
    with file.open_text(ReadOptions(**options)) as stream:
        return stream.read().lstrip("\ufeff")


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_with_or_without_a_mark(tmp_path, encoding, mark):
    file = saved(tmp_path, (mark + UKRAINIAN).encode(encoding))
    assert text_of(file) == file.head == UKRAINIAN
    with file.open_utf8(ReadOptions()) as stream:
        assert stream.read() == UKRAINIAN.encode()
    assert file.problems == []


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (UKRAINIAN, "cp1251"),
        ("name\nРівне\n", "cp1251"),
        ("name\nКИЇВ\nЛЬВІВ\n", "cp1251"),
        (RUSSIAN, "cp1251"),
        (RUSSIAN, "koi8-r"),
        (RUSSIAN, "cp866"),
        (POLISH, "cp1250"),
        ("name\n北京市\n上海\n哈尔滨\n乌鲁木齐\n重庆\n", "gbk"),
        ("name\n서울특별시\n부산\n대구광역시\n인천\n", "cp949"),
        ("name\n臺北市\n高雄\n花蓮縣\n基隆\n", "cp950"),
        ("name\n東京都\nさいたま市\n大阪\n札幌\n", "cp932"),
        (POLISH, "iso8859-2"),
        ("name\nMödling\nGießen\n", "cp1252"),
        ("name\nPříbram\nŽďár nad Sázavou\nTřebíč\n", "cp1250"),
        ("name\nSão João\nCoruña\nMaranhão\n", "cp1252"),
        ("name\nΘεσσαλονίκη\nΑθήνα\nΙωάννινα\nΚαλαμάτα\nΗράκλειο\n", "cp1253"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_said(tmp_path, text, encoding):
    file = saved(tmp_path, text.encode(encoding))
    assert text_of(file) == text
    (warning,) = file.problems
    assert "--encoding" in warning.message


def test_an_ambiguous_code_page_stops_until_it_is_named(tmp_path):
    file = saved(tmp_path, "name\nSète\n".encode("cp1252"))
    with pytest.raises(UnreadableFileError, match=r"Sète.*--encoding"):
        text_of(file)
    assert text_of(file, encoding="cp1252") == "name\nSète\n"
    assert file.problems == []


def test_a_named_code_page_leaves_files_in_utf8_alone(tmp_path):
    assert text_of(saved(tmp_path, UKRAINIAN.encode()), encoding="cp1251") == UKRAINIAN


def test_an_unknown_encoding_is_a_wrong_request(tmp_path):
    with pytest.raises(RequestError, match="klingon"):
        text_of(saved(tmp_path, b"name"), encoding="klingon")


def test_mixed_encodings_name_the_first_odd_line(tmp_path):
    file = saved(tmp_path, UKRAINIAN.encode() + "4,Дубно\n".encode("cp1251"))
    with pytest.raises(UnreadableFileError, match="mixes encodings") as raised:
        text_of(file)
    assert raised.value.line == 5


@pytest.mark.parametrize("page", ["latin-1", "cp1251"])
def test_text_that_was_saved_twice_is_called_garbled(tmp_path, page):
    with pytest.raises(UnreadableFileError, match=r"garbled.*Здолбунів"):
        text_of(saved(tmp_path, UKRAINIAN.encode().decode(page).encode()))


def test_gzip_is_unpacked_within_the_limit(tmp_path):
    assert text_of(saved(tmp_path, gzip.compress(POLISH.encode()))) == POLISH
    with pytest.raises(UnreadableFileError, match="unpacks to more"):
        text_of(saved(tmp_path, gzip.compress(b"a" * 2**25)))
    with pytest.raises(UnreadableFileError, match="cut short"):
        text_of(saved(tmp_path, gzip.compress(POLISH.encode())[:-9]))
