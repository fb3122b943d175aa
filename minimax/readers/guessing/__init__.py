"""What a file is probably for, and which coordinate system it is probably in."""
