"""The sizes of cells that both ways of meshing a wheel share."""

CELLS_IN_RIM = 4
"""Free triangles across the rim's width, away from the tread."""
FINER_FOR_STRESS = 3
"""Heat is nearly even through a web, but a web that bends and yields needs two or three cells across it."""
