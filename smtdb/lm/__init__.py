"""N-gram language models: estimating them, and packing them for search."""
