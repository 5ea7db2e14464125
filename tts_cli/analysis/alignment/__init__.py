"""Speaker-independent forced alignment with the average voice's HSMMs."""
