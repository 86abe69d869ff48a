"""The SQL screen: an editor, the schema and the results."""
