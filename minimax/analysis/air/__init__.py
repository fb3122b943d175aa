"""What a network's readings say of it."""
