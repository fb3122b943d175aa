"""The lessons' pictures, as SVG."""
