"""Two small networks that score a translation in its context: its words, and its order."""
