"""One file for each file format, read or written."""
