"""Telefony: the caller on the line, and the calls that are still open."""
