"""Maps whose features are places: GeoJSON, Shapefile, GeoPackage, KML and TopoJSON.

A map is read in three steps.

1. `layers` finds the file's format and calls its module (`geojson`, `shapefile`, `geopackage`,
   `kml`, `topojson`). Each gives the same thing: layers of `features`, with their properties as
   text and their geometry on WGS 84. Nothing after this step knows the format.
   They use `gdal` and `projections`.
2. `survey` works out which property holds what (`fields`), and which year the map shows.
3. `reader` makes the places. `identities` and `snapshots` look across all the maps of an import,
   so that a unit drawn on several of them becomes one place.

`writer` goes the other way, to GeoJSON and GeoPackage.
"""

from archgraph.formats.maps.layers import map_features, recognises
from archgraph.formats.maps.reader import read
from archgraph.formats.maps.writer import write

__all__ = ["map_features", "read", "recognises", "write"]
