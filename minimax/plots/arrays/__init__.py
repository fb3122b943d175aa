"""What each figure shows, as plain arrays for any plotting library."""
