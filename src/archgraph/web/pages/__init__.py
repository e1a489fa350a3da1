"""The pages that people read. They ask the questions of `Graph`, and hold no search of their own.

`searching`, `records`, `browsing`, `entities`, `maps` and `reference` have the routes, and
`registration` adds them to the application. `rendering`, `explaining` and `language` have what the
templates call. The rest work out drawings:

- A map is one SVG picture. `map_features` says what is marked on it, `viewport` what part of the
  earth it shows, `map_paths` how outlines are written, and `map_drawing` where the names go.
  `static/map.js` lets it be dragged.
- `timeline_bars` says what a place's timeline holds, and `timeline` where each bar stands.
- `coverage` does the same for "Where to look".
- `grouping` joins the rows of a list that say the same.
- `place_search` and `query_results` give a list and its map the same results.

`geocoding_report` makes a file, and no page, with the same templates.
"""
