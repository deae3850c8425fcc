"""Heat on the user's own mesh."""
