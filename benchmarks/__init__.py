"""Measured figures beside their targets: `python -m benchmarks [GROUP ...]`."""
