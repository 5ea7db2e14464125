"""Many lines, rows or chapters to many files: reading them, speaking them, and the lists."""
