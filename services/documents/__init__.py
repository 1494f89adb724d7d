"""Issuing documents, their archive, and the hand-over to billing."""
