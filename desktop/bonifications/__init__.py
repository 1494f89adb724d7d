"""Bonifikaty: what is owed, and handing it to billing."""
