"""From corpora to a statistical voice on disk."""
