"""One file for each chip. What they share is in common/."""
