"""The scripts that make the committed tables and marks."""
