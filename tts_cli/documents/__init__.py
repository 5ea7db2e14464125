"""From a user's file to its text or its numbers."""
