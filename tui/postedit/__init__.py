"""The post-editing screen."""
