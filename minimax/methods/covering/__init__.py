"""Choices among listed places: p-centre, p-median and maximal covering."""
