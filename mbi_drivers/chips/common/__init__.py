"""What the chips share: the buffer, the driver's life, registers, and the three families."""
