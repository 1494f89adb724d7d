"""The exchange with the national data hub."""
