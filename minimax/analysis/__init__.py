"""Questions about designs: who is served, what if, rivals and projections."""
