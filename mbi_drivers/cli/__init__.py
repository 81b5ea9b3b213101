"""Tools for the PC. Device code never imports them."""
