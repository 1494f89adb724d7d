"""The open register: its transactions, history, cache and settings."""
