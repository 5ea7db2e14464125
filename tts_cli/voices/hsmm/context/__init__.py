"""What is known of each phone: its fields, their HTS labels, and the questions on them."""
