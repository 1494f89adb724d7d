"""Speed, measured on a seeded operator."""
