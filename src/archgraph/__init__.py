"""Find archival files through places that changed their names and districts."""
