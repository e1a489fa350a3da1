"""What the address that a person pasted says about the catalogue to be harvested."""

import re
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

from archgraph.errors import RequestError

_OAI_ARGUMENTS = ("verb", "set", "metadataPrefix", "from", "until", "identifier", "resumptionToken")
_SECRET = re.compile("key|token|secret|password", re.IGNORECASE)


class Address(NamedTuple):
    # Without any parameters.
    url: str
    # The repository's own, which go with every request. They may hold a secret.
    parameters: dict[str, str]
    oai_set: str
    prefix: str
    # The address that is published with the dataset.
    source: str
    # Whether it can only be of an OAI-PMH repository, and not of another archgraph's dumps.
    is_oai: bool

    @property
    def dataset(self) -> str:
        """A name for the harvest, where the person gives none."""
        return re.sub(r"[^\w.-]+", "-", self.source.partition("://")[2]).strip(".-")[:80]


def read_address(url: str, oai_set: str, prefix: str) -> Address:
    """A set and a prefix that are given count before those in the address."""
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise RequestError(f"“{url}” is not an http or https address")
    if parts.username or parts.password:
        raise RequestError(
            "the address is published with the dataset: put the password in ~/.netrc"
        )
    # People paste a whole request; and some repositories have parameters in their own address.
    given = dict(parse_qsl(parts.query, keep_blank_values=True))
    oai_set, prefix = oai_set or given.get("set", ""), prefix or given.get("metadataPrefix", "")
    own = {name: value for name, value in given.items() if name not in _OAI_ARGUMENTS}
    public = {name: value for name, value in own.items() if not _SECRET.search(name)}
    url = re.sub(r"/dumps(/|/index\.json)?$", "", parts._replace(query="", fragment="").geturl())
    query = urlencode(public | ({"set": oai_set} if oai_set else {}), safe=":/")
    source = url.rstrip("/") + (f"?{query}" if query else "")
    return Address(url, own, oai_set, prefix, source, bool(query or prefix or "verb" in given))
