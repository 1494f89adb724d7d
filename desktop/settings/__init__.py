"""Ustawienia: the operator, legal figures, data and users."""
