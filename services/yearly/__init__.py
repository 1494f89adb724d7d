"""The yearly summary, its breakdowns, and closing a year."""
