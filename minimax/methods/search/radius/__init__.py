"""The continuous p-centre problem on a plane, by basin hopping."""
