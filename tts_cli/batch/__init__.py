"""Many lines to many files: reading the lines, speaking them, and the manifest."""
