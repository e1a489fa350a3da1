"""Writes the manual's pages that are made from the code: `make reference`."""

import inspect
from pathlib import Path
from typing import Any

from archgraph.answers.base import Typed
from archgraph.answers.schema import (
    JSON_TYPES,
    WITH_PLAIN_FIELDS,
    alternatives,
    answers_within,
    item_type,
    own_fields,
)
from archgraph.graph.questions import QUESTIONS, answer_of
from archgraph.model.plain_fields import CLASSES, plain_fields
from archgraph.rdf.mapping import properties_of

_ABOUT_FIELDS = """\
# Plain fields

These fields go from a cell of your table to every output as they stand. The table gives each one's
column, and the other headings that are read as that column. A `*` at the end of a heading stands
for any further words. Separate several values in one cell with `|`.

- A *searched* field is found by `--text` and by the search box.
- A *shown* field is in the JSON answer under its name, and has a row on the page and on the command
  line. The others are shown in another way, or not at all.

[Tables](../archivists/tables.md) has the other columns. This page is made by `make reference`."""

_INTRODUCTION = """\
# The fields of the answers

```python
found = graph.records(place="Олешки", when="1880/1900")  # a RecordList
record = found.results[0]  # a Record
print(found.total, record.title, record["from"])
```

An answer is a dictionary whose keys are also attributes, and it is the same as the JSON of
`/api/` and of `--json`. Python keeps the names `from` and `keys` for itself. Read those two fields
with brackets, as `place["from"]` and `place["keys"]`, or as `place.from_` and `place.keys_`.

Each heading below is a class in `archgraph.answers`, so editors complete its fields and mypy
checks them. A field marked † is not in every answer. Later versions may add fields.

This page is made from those classes by `make reference`.

| Question | Answer |
|---|---|"""


def reference_pages() -> dict[str, str]:
    """The text of each page, by its path from the root of the project."""
    return {
        "docs/reference/answers.md": _answers_page() + "\n",
        "docs/reference/fields.md": _fields_page() + "\n",
    }


def _fields_page() -> str:
    lines = [_ABOUT_FIELDS]
    for kind, cls in CLASSES.items():
        if not plain_fields(cls):
            continue
        lines += ["", f"## {kind.capitalize()}s", ""]
        lines += ["| Column | Holds | Searched | Shown as | In RDF | Other headings |"]
        lines += ["|---|---|---|---|---|---|"]
        terms = {each.field.name: each.name for each in properties_of(cls)}
        for field in plain_fields(cls):
            cells = (
                f"`{field.column}`",
                f"{field.meaning} Several are allowed." if field.many else field.meaning,
                "yes" if field.searched else "",
                f"`{field.name}`" if field.shown else "",
                f"`ag:{terms[field.name]}`",
                ", ".join((*field.headings, *field.vague_headings)).replace("*", "\\*"),
            )
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def _answers_page() -> str:
    """Markdown: which answer each question gives, then a table for each answer."""
    lines = [_INTRODUCTION]
    lines += [f"| `{name}` | {_link(answer_of(name))} |" for name in QUESTIONS]
    held = answers_within(map(answer_of, QUESTIONS))
    with_bases = (base for answer in held for base in answer.__mro__ if issubclass(base, Typed))
    for answer in dict.fromkeys(with_bases):
        if answer is not Typed:
            lines += _section(answer)
    return "\n".join(lines)


def _section(answer: type[Typed]) -> list[str]:
    about = inspect.getdoc(answer) or ""
    if (base := answer.__bases__[0]) is not Typed:
        about += f" It has the fields of {_link(base)} too."
    if answer in WITH_PLAIN_FIELDS:
        about += " It also has every [plain field](fields.md) of its kind that is shown."
    lines = [
        "",
        f"## {answer.__name__}",
        "",
        about,
        "",
        "| Field | Type | Holds |",
        "|---|---|---|",
    ]
    for field in own_fields(answer):
        mark = "" if field.always_there else " †"
        lines.append(f"| `{field.name}`{mark} | {_in_words(field.type)} | {field.explanation} |")
    return lines


def _in_words(annotation: Any) -> str:
    return " or ".join(
        f"list of {_in_words(item)}"
        if (item := item_type(each))
        else JSON_TYPES.get(each) or _link(each)
        for each in alternatives(annotation)
    )


def _link(answer: type) -> str:
    return f"[{answer.__name__}](#{answer.__name__.lower()})"


if __name__ == "__main__":
    for path, text in reference_pages().items():
        Path(path).write_text(text, "utf-8")
