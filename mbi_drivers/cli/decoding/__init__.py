"""The parts of `mbi decode`: from a capture's wires to a report."""
