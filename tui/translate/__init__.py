"""The Translate screen: a translation, and why it came out."""
