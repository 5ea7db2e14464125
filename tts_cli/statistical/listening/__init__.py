"""From a recording to its frames, and to where each state of each phone lies in them."""
