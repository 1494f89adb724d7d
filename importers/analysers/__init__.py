"""Measurements from power quality analysers."""
