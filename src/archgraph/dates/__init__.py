"""Dates and periods as people write them, and arithmetic on their bounds."""
