"""Records, rules and storage."""
