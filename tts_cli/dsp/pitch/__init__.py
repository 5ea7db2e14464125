"""Finding the pitch of a voice, and its periods."""
