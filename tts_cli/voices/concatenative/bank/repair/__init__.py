"""What the index does to units so that they are understood at speaking pace, and sound even."""
