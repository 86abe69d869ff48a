"""Bottom-up decoding with a synchronous grammar."""
