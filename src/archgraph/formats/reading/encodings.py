"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import BinaryIO

from archgraph.errors import RequestError, UnreadableFileError
from archgraph.formats.reading.code_pages import likeliest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]+)")
_CHUNK = 2**20
# So many bytes are used to guess a code page and to look for garbled text.
_SAMPLE = 2**18
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")

# For text that was opened in the wrong encoding once, and saved again: "Ð”ÑƒÐ±Ð½Ð¾".
_RUNS_LOOKED_AT = 1000
# Honest text in these is seldom valid UTF-8 by chance.
_WINDOWS_PAGES = ("cp1252", "cp1251", "cp1250")
# Honest text in these often is: "так" in cp866, or the "–É" of "Paris–Évry" on a Mac. So what
# they give must look like a word, or come from signs that no word has.
_OTHER_PAGES = ("mac-roman", "cp866", "cp437", "cp850", "koi8-r", "mac-cyrillic", "iso8859-2")
_WORD = re.compile(r"[\u0370-\u06ff]{2,}")
_ACCENTED = re.compile(r"[\u00c0-\u024f]+")
_SIGNS = re.compile(r"[√ƒ≈\u2500-\u25a0]")
# A word of another alphabet, shown in Western letters: no Western word has only accented ones.
_ALL_ACCENTED = re.compile(r"[À-ÿ¨¸ª¯²³º¿¥´]+")
# A shorter word can look garbled by chance.
_SHORTEST_TELLING_WORD = 4
# The share of the runs beyond ASCII that must be garbled for the whole file to be refused.
_WIDESPREAD = 0.7


@dataclass(frozen=True)
class Decoding:
    """An encoding in which the whole file can be read."""

    encoding: str
    warning: str = ""
    line: int | None = None


def marked_encoding(start: bytes) -> str:
    """What a byte-order mark says, or the zero bytes of UTF-16 and UTF-32 without one."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    start = start[: len(start) // 4 * 4]
    if b"\0" not in start:
        return ""
    zeros = [start[offset::4].count(0) * 4 / len(start) for offset in range(4)]
    if min(zeros[2:]) > 0.9 > zeros[0]:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9 > zeros[3]:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > max(0.1, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def decode_leniently(start: bytes) -> str:
    """The beginning of a file, well enough to tell its format."""
    try:
        decoder = codecs.getincrementaldecoder(marked := marked_encoding(start) or "utf-8")
        text = decoder("strict" if marked == "utf-8" else "replace").decode(start)
    except UnicodeDecodeError:
        damaged = _is_partly_utf8([line for line in start.splitlines() if not line.isascii()])
        text = start.decode("utf-8" if damaged else likeliest(start)[0], "replace")
    return text.lstrip("\ufeff")


def find_decoding(opener: Callable[[], BinaryIO], asked: str = "") -> Decoding:
    """A mark decides; then valid UTF-8, what was asked for, an XML declaration, and a guess."""
    if asked and not _known(asked):
        raise RequestError(f"there is no encoding “{asked}”; try cp1251, cp1250 or utf-8")
    asked = _known(asked)
    with opener() as stream:
        start = stream.read(4096)
    encoding = marked_encoding(start) or (asked if asked.startswith("utf") else "utf-8")
    if (line := _first_bad_line(opener, encoding)) is None:
        return Decoding(encoding) if asked else _checked_for_damage(opener, encoding)
    if encoding == "utf-8" and asked != "utf-8":
        sample = _lines_beyond_ascii(opener)
        declared = _known(found[1].decode()) if (found := _DECLARED.match(start)) else ""
        if not asked and _is_partly_utf8(sample):
            raise UnreadableFileError(
                "the file mixes encodings: some of it is UTF-8, but this line is not; "
                "retype the line, or save the whole file as UTF-8",
                line,
            )
        # Windows programs declare Latin-1 and write their own dashes and quotation marks.
        if declared == "iso8859-1" and _first_bad_line(opener, "cp1252") is None:
            declared = "cp1252"
        stated = asked or ("" if declared.startswith("utf") else declared)
        encoding = stated or _guess(sample, line)
        if (line := _first_bad_line(opener, encoding)) is None:
            guessed = f"not UTF-8, so read as {encoding}; if names look wrong, give --encoding"
            return Decoding(encoding, "" if stated else guessed)
    message = f"this line is not valid {encoding.removesuffix('-sig')}: the file is damaged"
    raise UnreadableFileError(f"{message}, or in another encoding (see --encoding)", line)


def _known(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name := re.sub(r"(?i)^win-?(?=\d)", "cp", name))
    except (LookupError, ValueError):
        return ""
    return codecs.lookup(name).name


def _chunks(opener: Callable[[], BinaryIO]) -> Iterator[bytes]:
    with opener() as stream:
        while chunk := stream.read(_CHUNK):
            yield chunk
    yield b""


def _first_bad_line(opener: Callable[[], BinaryIO], encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    feeds = returns = 0
    for chunk in _chunks(opener):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            text = error.object[: error.start].decode(error.encoding, "replace")
            return max(feeds + text.count("\n"), returns + text.count("\r")) + 1
        except UnicodeError:
            return 1
        feeds, returns = feeds + text.count("\n"), returns + text.count("\r")
    return None


def _lines_beyond_ascii(opener: Callable[[], BinaryIO]) -> list[bytes]:
    """A sample that holds lines of valid UTF-8 and of anything else, if the file has both."""
    samples: dict[str, list[bytes]] = {"utf-8": [], "other": []}
    bytes_wanted = dict.fromkeys(samples, _SAMPLE)
    for chunk in _chunks(opener):
        for line in chunk.splitlines():
            if line.isascii():
                continue
            kind = "utf-8" if _is_utf8(line) else "other"
            if bytes_wanted[kind] > 0:
                samples[kind].append(line)
                bytes_wanted[kind] -= len(line)
    return samples["utf-8"] + samples["other"]


def _is_utf8(line: bytes) -> bool:
    return "\ufffd" not in line.decode("utf-8", "replace")


def _is_partly_utf8(lines: list[bytes]) -> bool:
    # A letter or two of a code page can be valid UTF-8 by chance; a word cannot.
    valid = [line.decode() for line in lines if _is_utf8(line)]
    if len(valid) * 3 > len(lines) or any(sum(c > "\x7f" for c in line) > 3 for line in valid):
        return True
    letters = "".join(_BEYOND_ASCII.findall(b" ".join(lines).decode("utf-8", "replace")))
    return letters.count("\ufffd") * 3 < len(letters)


def _guess(lines: list[bytes], line: int) -> str:
    first, *rivals = likeliest(sample := b" ".join(lines))
    if not rivals:
        return first
    for word in re.findall(rb"[\w\x80-\xff]{1,60}", sample):
        one, other = word.decode(first, "replace"), word.decode(rivals[0], "replace")
        if one != other:
            break
    raise UnreadableFileError(
        f"the file is not UTF-8, and its encoding is unclear: “{one}” in {first} is “{other}” in "
        f"{rivals[0]}; say which with --encoding",
        line,
    )


def _checked_for_damage(opener: Callable[[], BinaryIO], encoding: str) -> Decoding:
    """Valid Unicode may still have been opened in the wrong encoding once, and saved again."""
    text = next(_chunks(opener))[:_SAMPLE].decode(encoding, "ignore")
    if garbled := _garbled_text(text.lstrip("\ufeff")):
        line = text.count("\n", 0, text.index(garbled.typed)) + 1
        message = (
            f"the text is garbled: “{garbled.typed}” stands for “{garbled.meant}”. It is "
            f"{garbled.written_in} that was opened as {garbled.opened_as} and saved again"
        )
        if not garbled.widespread:
            return Decoding(encoding, f"some of {message}", line)
        advice = "export it anew, or give --encoding utf-8 to load it as it is"
        raise UnreadableFileError(f"{message}: {advice}", line)
    if (lost := text.find("\ufffd")) >= 0:
        warning = "letters were lost to a wrong encoding before this file was saved (“\ufffd”)"
        return Decoding(encoding, warning, text.count("\n", 0, lost) + 1)
    return Decoding(encoding)


@dataclass(frozen=True)
class _Garbled:
    """The longest garbled piece of a text."""

    typed: str
    meant: str
    written_in: str
    opened_as: str
    # Whether most of the text is so, and not only a few words.
    widespread: bool = False


def _garbled_text(text: str) -> _Garbled | None:
    matches = list(islice(_BEYOND_ASCII.finditer(text), _RUNS_LOOKED_AT))
    runs = [match[0] for match in matches]
    found = {run: garbled for run in dict.fromkeys(runs) if (garbled := _from_utf8(run))}
    words = [m[0] for m in matches if m[0] not in found and _stands_alone(m, text)]
    found |= _from_code_page([word for word in words if _ALL_ACCENTED.fullmatch(word)])
    if not found:
        return None
    longest = max(found.values(), key=lambda garbled: len(garbled.typed))
    telling = sum(len(g.meant) for g in found.values()) > 1 or _SIGNS.match(longest.typed)
    if telling and sum(run in found for run in runs) > len(runs) * _WIDESPREAD:
        return replace(longest, widespread=True)
    return longest if len(longest.meant) >= _SHORTEST_TELLING_WORD else None


def _stands_alone(match: re.Match[str], text: str) -> bool:
    before, after = (
        text[max(match.start() - 1, 0) : match.start()],
        text[match.end() : match.end() + 1],
    )
    return not (before.isalpha() or after.isalpha())


def _from_utf8(run: str) -> _Garbled | None:
    for page in (*_WINDOWS_PAGES, *_OTHER_PAGES):
        try:
            meant = _bytes_of(run, page).decode()
        except UnicodeError:
            continue
        marked = _SIGNS.match(run) and _ACCENTED.fullmatch(meant)
        if page in _WINDOWS_PAGES or marked or _WORD.fullmatch(meant):
            return _Garbled(run, meant, "UTF-8", page)
    return None


def _bytes_of(run: str, page: str) -> bytes:
    """Windows shows the bytes that a code page lacks as the control characters of Latin-1."""
    if min(run) >= "\xa0":
        return run.encode(page)
    return b"".join(sign.encode("latin-1" if sign < "\xa0" else page) for sign in run)


def _from_code_page(words: list[str]) -> dict[str, _Garbled]:
    long = {word for word in words if len(set(word)) >= _SHORTEST_TELLING_WORD}
    if not long:
        return {}
    page = likeliest(" ".join(sorted(long)).encode("cp1252"))[0]
    meant = {word: word.encode("cp1252").decode(page, "replace") for word in words}
    if not all(_WORD.fullmatch(meant[word]) for word in long):
        return {}
    return {word: _Garbled(word, meant[word], page, "cp1252") for word in words}
