"""Real Python runtimes, without hardware, wired to the simulator's pins."""
