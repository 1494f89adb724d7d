"""What accounting is given."""
