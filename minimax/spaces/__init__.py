"""What is to be covered, in coordinates of order 1 with Euclidean distances."""
