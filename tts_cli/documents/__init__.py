"""Readers of users' files: text, documents, tables and Praat objects."""
