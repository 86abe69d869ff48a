"""Alembic migrations of the model file."""
