"""HTTP for a polite harvester."""

import hashlib
import logging
import time
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import requests

from archgraph import limits
from archgraph.errors import ArchgraphError

_log = logging.getLogger("archgraph")

# To connect, and to wait for a server that is making a national dump.
_SECONDS = (15, 1800)
_TRIES = 6
_LONGEST_WAIT = 3600
_LARGEST_PAGE = 256 * 2**20


class HarvestError(ArchgraphError):
    """A source cannot be harvested. The store is unchanged."""

    def __init__(self, url: str, cause: object) -> None:
        super().__init__(f"cannot harvest {url}: {cause}; nothing was changed")


class NotThereError(HarvestError):
    """The server answered, but has no such thing."""


class Fetcher(requests.Session):
    def __init__(self, parameters: Mapping[str, str]) -> None:
        """`parameters` go with every request, and into no message."""
        super().__init__()
        self.params = dict(parameters)
        self.headers["User-Agent"] = "archgraph harvester"

    def page(self, url: str, parameters: Mapping[str, str] | None = None) -> bytes:
        return b"".join(self._blocks(url, parameters, _LARGEST_PAGE))

    def download(self, url: str, path: Path) -> str:
        """Write a file, and give its SHA-256."""
        digest = hashlib.sha256()
        with path.open("wb") as out:
            for block in self._blocks(url, None, limits.UNPACKED_BYTES):
                digest.update(block)
                out.write(block)
        return digest.hexdigest()

    def _blocks(self, url: str, parameters: Mapping[str, str] | None, most: int) -> Iterator[bytes]:
        try:
            with self._reply(url, parameters) as reply:
                for block in reply.iter_content(2**16):
                    if (most := most - len(block)) < 0:
                        raise HarvestError(url, "the reply is larger than the limit")
                    yield block
        except requests.exceptions.SSLError:
            raise HarvestError(
                url, "TLS failed; REQUESTS_CA_BUNDLE can name a private certificate authority"
            ) from None
        except requests.ConnectionError:
            raise HarvestError(url, "the connection failed") from None
        except requests.RequestException as error:
            raise HarvestError(url, f"the transfer broke off ({type(error).__name__})") from None

    def _reply(self, url: str, parameters: Mapping[str, str] | None) -> requests.Response:
        for tries in range(1, _TRIES + 1):
            reply = self.get(url, params=parameters, stream=True, timeout=_SECONDS)
            if reply.status_code == 200:
                return reply
            reply.close()
            wait = _seconds_to_wait(reply) if reply.status_code in (429, 503) else None
            if wait is None or wait > _LONGEST_WAIT or tries == _TRIES:
                break
            _log.warning("%s asks us to wait %.0f s", url, wait)
            time.sleep(wait)
        busy = reply.status_code in (429, 502, 503, 504)
        raise (HarvestError if busy else NotThereError)(
            url, f"it answers {reply.status_code} {reply.reason}"
        )


def _seconds_to_wait(reply: requests.Response) -> float | None:
    asked = reply.headers.get("Retry-After", "").strip()
    try:
        if asked.replace(".", "", 1).isdecimal():
            return float(asked)
        moment = parsedate_to_datetime(asked)
        return max(
            0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
        )
    except (TypeError, ValueError):
        return None
