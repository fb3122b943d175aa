"""Ways to find a design. Each is a generator of steps with the signature `steps.Algorithm`."""
