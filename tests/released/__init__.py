"""What earlier releases promised. These tests use public names only, and may only be added to."""
