"""One reader for each family of spatial formats. Each turns bytes into layers."""
