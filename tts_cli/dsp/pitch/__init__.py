"""F0 tracking and pitch marking."""
