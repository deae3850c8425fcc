"""Heat and magnetics on named regions. Nothing here knows a brake. Internal."""
