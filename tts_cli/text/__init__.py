"""From bytes to utterances: decoding, normalization, words, pinyin, sandhi and phrasing."""
