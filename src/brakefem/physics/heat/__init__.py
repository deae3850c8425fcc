"""The one heat solver. `problem` poses a problem without FEniCSx, and `solve` solves it."""
