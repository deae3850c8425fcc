"""A drum with shoes inside it."""
