"""What one shift of dispatchers hands to the next."""
