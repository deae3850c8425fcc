"""Fields at full order. `stored` keeps them in a run folder, and `series` gives them to DOLFINx."""
