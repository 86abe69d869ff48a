"""Tokenising, truecasing, and their inverses."""
