"""The neural voice: a small network sets the filter of each pitch pulse in a DDSP synthesizer."""
