"""What keeps a picture lit: rows, GCLK and bit planes."""
