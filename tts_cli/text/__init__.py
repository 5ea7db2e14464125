"""The text front end: from text to utterances. `frontend` lists the steps."""
