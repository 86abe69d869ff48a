"""Learning from one approved sentence pair at a time, without retraining."""
