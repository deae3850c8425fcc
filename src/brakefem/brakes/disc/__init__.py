"""The disc brake."""
