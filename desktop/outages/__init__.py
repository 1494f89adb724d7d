"""Przerwy: the log of outages and its forms."""
