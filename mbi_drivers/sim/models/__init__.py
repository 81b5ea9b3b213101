"""One behavioural model for each family of chips."""
