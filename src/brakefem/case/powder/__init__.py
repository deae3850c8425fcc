"""The case of a powder brake: its `geometry`, its `duty`, and the `case` that holds them."""
