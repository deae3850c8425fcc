"""Meshes: sizing, meshing, import, and the hand-over to DOLFINx. Internal."""
