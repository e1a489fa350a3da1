"""What a store gives out to other programs, in the shape that each protocol needs.

It only reads a generation. The server and the protocols add the HTTP, XML or Z39.50 around it.

- `linked_data` finds what stands behind a URI, and gives its RDF.
- `dumps` lists the dumps, and describes the store in VoID and DCAT.
- `oai_items` lists entities with their datestamps, in Dublin Core or RDF.
- `thesaurus` offers the gazetteer to libraries.
- `datasets` describes a dataset, and hands its contents to the writers of files.
- `exports` writes a whole set of tables, and gives the RDF as it is stored.
"""
