"""Frozen data: the question, what counts as best, and the answers."""
