"""Adding, listing and removing the region and the layers on it."""
