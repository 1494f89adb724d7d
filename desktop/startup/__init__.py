"""Choosing and opening a register."""
