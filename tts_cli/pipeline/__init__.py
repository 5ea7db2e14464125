"""From text to sound: the stages in order, for any kind of voice, on one core or on all."""
