"""Pulpit: what needs attention now."""
