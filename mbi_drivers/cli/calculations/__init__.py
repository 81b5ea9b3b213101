"""The sums behind `mbi calc`."""
