"""The ways from a panel's picture to its chips."""
