"""Sieć: lines, stations and circuits, with their customers and state."""
