"""The way back: from a recording to a plan or a tone."""
