"""Training jobs. Each reads tables, calls an algorithm, and writes tables."""
