"""From a model to plans and to sound."""
