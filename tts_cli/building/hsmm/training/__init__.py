"""HSMM training and speaker adaptation."""
