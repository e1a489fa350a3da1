"""Atlases: ready gazetteers that are put together from public files, as a recipe says.

`recipe`, `steps` and `recipe_parts` read the TOML, and `downloads` finds or fetches the files that
it names. `building` runs its steps over one `workbench` of places:

- `tables` adds the places of any file that can be imported, or joins its rows to known places;
- `register` adds settlements that have no ids, and `other_names` joins names to them;
- `editions` dates names and parents by comparing the editions of a `classifier`;
- `maps` gives units their outlines, for the years to which a map may be stretched;
- `changes` takes units through `change_lists`: their dates (`redating`) and outlines (`redrawing`);
- `lands` draws states and occupied lands out of those outlines, which `regions` puts together;
- `old_lists` adds an old list of settlements, which `pairing` pairs with the known ones;
- `beginnings` and `certainty` cut dates back to what is known, and `strays` drops wrong names;
- `borrowing` runs steps of another atlas, for the units that both have.

Then `parents` infers what each position lay in, and `datasets` deals the places out to the
datasets that are imported. `recipes/` has a folder for each atlas that ships with the program.
Nothing outside that folder knows about any one country.
"""
