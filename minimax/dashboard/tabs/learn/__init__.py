"""The Learn tab: three short lessons on why the method works."""
