"""Word lists and other tables: header detection, column roles, and rows as batch items."""
