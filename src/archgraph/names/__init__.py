"""Names of places and persons across spellings and scripts: pure functions and data tables."""
