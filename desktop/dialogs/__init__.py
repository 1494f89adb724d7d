"""Forms and other windows that the screens open."""
