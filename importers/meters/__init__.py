"""Readings from meter exports and the data hub's messages."""
