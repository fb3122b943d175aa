"""From a `Source` to an area, points or people; and saved plans."""
