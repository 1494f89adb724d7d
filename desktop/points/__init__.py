"""Punkty poboru: points, their customers and their forms."""
