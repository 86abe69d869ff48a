"""The Browse screen: the tables, searched and paged."""
