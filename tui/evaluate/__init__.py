"""The Evaluate screen: two systems on a test set, by metrics and by people."""
