"""Proofs of a lower bound on the radius, or on the number of stations."""
