"""Global searches on the exact radius: the polish, and the constrained search."""
