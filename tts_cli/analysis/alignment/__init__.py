"""Finding each phone of a text in anyone's recording, with the average voice's model."""
