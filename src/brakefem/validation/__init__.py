"""Checks of the product against exact solutions, other codes and published figures. Internal."""
