"""Raporty: the yearly summary."""
