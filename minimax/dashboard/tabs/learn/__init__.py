"""The Learn tab: short lessons on why the method works."""
