"""Compiled arithmetic: arrays in, arrays out, with no validation or I/O."""
