"""Saved plans. Every format is read, and the newest is written: see docs/plan-format.md."""
