"""The magnetic solver: steady fields and eddy currents in a section. It knows no brake. Internal."""
