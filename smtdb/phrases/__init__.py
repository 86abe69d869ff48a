"""Extracting and scoring phrase pairs."""
