"""Alembic migrations. They never import the live tables."""
