"""Using a model: fetch a sentence's options, run a decoder, explain the result."""
