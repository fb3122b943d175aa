"""Files to regions, results to files, and the geodesy between them."""
