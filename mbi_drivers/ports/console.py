"""Tells whether input() has something to read, for code that must keep busy until then."""

import sys


def key_is_waiting() -> bool:
    try:
        return bool(__import__("supervisor").runtime.serial_bytes_available)
    except (ImportError, AttributeError):
        pass
    try:
        return bool(__import__("select").select([sys.stdin], [], [], 0)[0])
    except (ImportError, OSError, ValueError):
        return True  # there is no telling, so input() has to do the waiting
