"""One file a format: each turns a Source into blocks of text, or into a table."""
