"""The wheel with its shoes."""
