"""Positions and outlines: reading, repairing and measuring them."""
