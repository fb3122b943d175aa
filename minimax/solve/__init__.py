"""Drive a method towards a goal."""
