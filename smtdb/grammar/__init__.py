"""Extracting and scoring synchronous grammar rules."""
