"""What every stage may know of Mandarin: its syllables, its words and the tables in `data/`."""
