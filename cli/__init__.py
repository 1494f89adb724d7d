"""The commands. They need no display and do not import Qt."""
