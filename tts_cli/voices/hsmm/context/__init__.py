"""Full-context features of phones, their HTS labels, and the question set."""
