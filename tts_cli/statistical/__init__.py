"""Statistical synthesis: full-context labels and the questions on them."""
