"""Unit repair: corrections that keep citation syllables intelligible and even in running speech."""
