"""The rounds of each tuning run, and earlier weights."""
