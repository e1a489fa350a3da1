"""BER messages off a stream, within limits on size and depth, and to and from Python values."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from archgraph import limits

_CONSTRUCTED, _LONG_TAG, _MORE, _INDEFINITE = 0x20, 0x1F, 0x80, 0x80
_END = b"\0\0"


class MalformedError(Exception):
    """Nothing after this can be trusted to start a message, so the connection ends."""


def read_message(read: Callable[[int], bytes], most_bytes: int) -> bytes:
    """One whole message, with definite lengths throughout, which the decoder needs.

    `read` gives just so many bytes, or raises EOFError.
    """
    used = 0

    def take(count: int) -> bytes:
        nonlocal used
        if (used := used + count) > most_bytes:
            raise MalformedError(f"the message is longer than {most_bytes} bytes")
        return read(count) if count else b""

    def element(depth: int) -> bytes:
        if depth > limits.NESTING:
            raise MalformedError(f"the message is nested more than {limits.NESTING} deep")
        tag = take(1)
        if depth == 0 and tag[0] & 0xE0 != 0xA0:
            raise MalformedError("this is no Z39.50 message")
        while tag[0] & _LONG_TAG == _LONG_TAG and (len(tag) == 1 or tag[-1] & _MORE):
            if len(tag := tag + take(1)) > 5:
                raise MalformedError("a tag is too long")
        (length,) = take(1)
        indefinite = length == _INDEFINITE
        if length > _INDEFINITE:
            length = int.from_bytes(take(length - _INDEFINITE))
        if not indefinite and used + length > most_bytes:
            raise MalformedError(f"the message is longer than {most_bytes} bytes")
        if not tag[0] & _CONSTRUCTED:
            if indefinite:
                raise MalformedError("a simple value has no length")
            return _framed(tag, take(length))
        parts, end = [], used + length
        while indefinite or used < end:
            if (part := element(depth + 1)) == _END and indefinite:
                break
            parts.append(part)
        if not indefinite and used != end:
            raise MalformedError("a value runs past the end of what holds it")
        return _framed(tag, b"".join(parts))

    return element(0)


def _framed(tag: bytes, content: bytes) -> bytes:
    size = len(content)
    length = bytes([size]) if size < _INDEFINITE else bytes([_INDEFINITE + 4]) + size.to_bytes(4)
    return tag + length + content


@cache
def _codec() -> Any:
    import asn1tools

    return asn1tools.compile_string(Path(__file__).with_name("messages.asn").read_text(), "ber")


def encode(name: str, value: object) -> bytes:
    return bytes(_codec().encode(name, value))


def decode(name: str, encoded: bytes) -> Any:
    codec = _codec()
    try:
        return codec.decode(name, bytes(encoded))
    # On broken input the library raises its own errors, and IndexError, TypeError and others too.
    except Exception as error:
        raise MalformedError(f"the message cannot be decoded: {error}") from None
