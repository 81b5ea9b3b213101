"""What the commands share. No command imports another."""


class CliError(Exception):
    """A user's mistake: printed as one line, with exit code 2."""
