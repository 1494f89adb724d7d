"""A fictitious operator to try the program on."""
