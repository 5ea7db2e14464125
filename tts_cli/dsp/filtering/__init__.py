"""Changing what a signal holds, without moving it in time."""
