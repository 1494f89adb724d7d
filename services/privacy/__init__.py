"""A customer's personal data: giving it out, and removing it."""
