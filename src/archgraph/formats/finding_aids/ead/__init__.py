"""Encoded Archival Description: EAD 2002 and EAD3 are read, and EAD 2002 is written.

`reader` streams a file, and hands each element of an `<ead>` to a `finding_aid`. When a component
ends, `units` makes a record of it, with `prose` for its text, `unitdates` for its dates and
`vocabulary` for what each element means. `identities` then gives the records their ids.

`writer` goes the other way. What EAD has no place for travels in `marks`.
"""

from archgraph.formats.finding_aids.ead.identities import Seen
from archgraph.formats.finding_aids.ead.reader import read, read_element, recognises
from archgraph.formats.finding_aids.ead.writer import write

__all__ = ["Seen", "read", "read_element", "recognises", "write"]
