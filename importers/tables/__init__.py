"""Sheets as rows of a dataset's fields."""
