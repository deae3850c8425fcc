"""The schema of a train: its vehicles, the cases that give their brakes, and its duty."""
