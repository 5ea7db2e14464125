"""Limits on what clients may ask for."""

MOST_CONNECTIONS = 256
MOST_WORKERS = 4  # sentences made at one time; more would add memory and no speed
MOST_CHARACTERS = 20_000
LARGEST_BODY_BYTES = 1 << 20
LARGEST_HEAD_BYTES = 1 << 18  # room for MOST_CHARACTERS in an address, at up to 12 bytes each
LONGEST_BREAKS_MS = 3_600_000  # in all
LONGEST_SOUND_MS = 6 * 3_600_000
LONGEST_PIECE_MS = 60_000  # of sound that is made in one go
