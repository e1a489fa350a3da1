"""The plain text of HTML that a file holds in place of text."""

import html
import re

_BREAKS = {
    **dict.fromkeys(("p", "div", "ul", "ol", "dl", "table", "blockquote", "hr", "pre"), "\n\n"),
    **dict.fromkeys((f"h{rank}" for rank in range(1, 7)), "\n\n"),
    **dict.fromkeys(("br", "li", "tr", "dt", "dd"), "\n"),
    **dict.fromkeys(("td", "th", "thead", "tbody"), " "),
    **dict.fromkeys(("a", "b", "i", "u", "em", "strong", "span", "font", "sub", "sup"), ""),
}
# An HTML parser would also swallow an archivist's “<illegible>”, so only these tags count.
_TAG = re.compile(
    rf"""</?({"|".join(_BREAKS)})((?:\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s<>"']+))*+)\s*/?>""",
    re.IGNORECASE,
)
_ADDRESS = re.compile(r"""href\s*=\s*["']?(\w+://[^\s"']+)""", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w+;")


def html_text(markup: str) -> str:
    """With a blank line between paragraphs, and each link's address after its words."""
    address = ""

    def plain(tag: re.Match[str]) -> str:
        nonlocal address
        name = tag[1].lower()
        if name != "a":
            # Between two items there is one break, not one for each tag.
            return "" if tag[0][1] == "/" and _BREAKS[name] == "\n" else _BREAKS[name]
        ended, address = address, found[1] if (found := _ADDRESS.search(tag[2])) else ""
        return f" ({ended})" if ended and not tag.string.endswith(ended, 0, tag.start()) else ""

    text = _ENTITY.sub(lambda e: html.unescape(e[0]), _TAG.sub(plain, " ".join(markup.split())))
    lines = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    return re.sub(r"\n{3,}", "\n\n", lines).strip()
