"""The fields of files and forms, and their validation."""
