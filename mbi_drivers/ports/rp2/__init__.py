"""RP2040 and RP2350."""
