"""Z39.50 version 3: Init, Search, Present, Scan, Delete and Close."""
