"""From text to utterances; `frontend` lists the steps."""
