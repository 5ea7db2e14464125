"""From words to speech: groups, sandhi, erhua and mood."""
