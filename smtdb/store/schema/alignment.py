"""Word translation probabilities, links, and the aligners' other parameters."""
