"""What every MicroPython has, and pins that are plain objects."""
