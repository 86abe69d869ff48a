"""Word alignment models and symmetrisation."""
