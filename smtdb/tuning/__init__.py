"""Optimisers that fit feature weights to n-best lists."""
