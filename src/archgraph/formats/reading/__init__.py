"""What all readers share: files, encodings, tables and XML, as people really save them."""
