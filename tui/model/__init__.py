"""The Model screen: what the file holds, how it was trained, and training it further."""
