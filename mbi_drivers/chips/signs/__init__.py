"""Rows and greys on on/off chips."""
