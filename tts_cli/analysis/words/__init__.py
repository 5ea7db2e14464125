"""Which reading a recorded word has, and where its syllables lie."""
