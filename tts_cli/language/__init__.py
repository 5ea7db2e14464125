"""Mandarin resources that every stage may use: pinyin, the lexicon and the tables in `data/`."""
