"""Word lists and other tables: their header, their columns, and their rows as items."""
