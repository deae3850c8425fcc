"""A magnetic field on the user's own mesh, and what every magnetic run reports. Internal."""
