"""Readers of records and exports. `reading.read_file` picks one by the content of a file."""
