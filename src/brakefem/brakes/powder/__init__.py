"""The electromagnetic powder brake: characteristic, step response, heating and sizing. Internal."""
