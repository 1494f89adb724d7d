"""Importing files: all or nothing, and the same rows again change nothing."""
