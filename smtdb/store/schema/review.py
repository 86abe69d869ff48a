"""What people add while they review a model: edits and judgements."""
