"""Tools for finding out what is wrong, at the REPL."""
