"""Parameters to gmsh models with named regions and boundaries. Internal."""
