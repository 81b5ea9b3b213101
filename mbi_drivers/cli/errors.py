"""The error that the `mbi` command reports without a traceback."""


class CliError(Exception):
    """A user's mistake: printed as one line, with exit code 2."""
