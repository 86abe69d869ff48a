"""Search for the best translations of a sentence, given its options."""
