"""Use cases, one transaction each: the only way in for the window and the commands."""
