"""The open register: its history, backups, users and settings."""
