"""A resident output module for Speech Dispatcher, which screen readers speak through."""
