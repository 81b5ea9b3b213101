"""CircuitPython and Blinka."""
