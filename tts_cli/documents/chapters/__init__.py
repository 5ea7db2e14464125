"""Finding the chapters of a book."""
