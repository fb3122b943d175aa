"""The continuous p-centre problem, by basin hopping."""
