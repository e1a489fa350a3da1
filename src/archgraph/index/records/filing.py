"""Every place under which some tags put their records."""

import numpy as np

from archgraph.index.arrays.rows import order_by, paired
from archgraph.index.arrays.tables import Grouped, group
from archgraph.index.places.gazetteer import Gazetteer
from archgraph.index.places.walking import Reached, setting_out
from archgraph.index.records.catalogue_file import NO_DESCRIPTION, Tags
from archgraph.index.records.taggings import INHERITED


def each_description_once(tags: Tags) -> Tags:
    """The villages of a parish are many tags of one record, and most share their units."""
    tags = tags[tags.description != NO_DESCRIPTION]
    return tags[np.unique(paired(tags.record, tags.description), return_index=True)[1]]


class Filing:
    """Joins tags with the gazetteer's ancestors, or with those of their descriptions."""

    def __init__(self, gazetteer: Gazetteer) -> None:
        spells = gazetteer.file.below.rows
        self._above = group(spells, spells.place, gazetteer.size)

    def of(self, tags: Tags, described: Grouped[Reached]) -> Reached:
        """The `walk_id` is the record's rank, and rows are in its order. Its dates play no part."""
        plain = tags[(tags.description == NO_DESCRIPTION) & (tags.role <= INHERITED)]
        tag, above = self._above.join(plain.place)
        doubted = np.zeros(len(tag), bool)
        by_links = Reached(
            plain.record[tag], above.ancestor, above.relation, doubted, above.first, above.last
        )
        others = each_description_once(tags)
        tag, by_description = described.join(others.description)
        by_description.walk_id = others.record[tag]
        under = Reached.joined((setting_out(tags.record, tags.place), by_links, by_description))
        return under[order_by(under.walk_id)]
