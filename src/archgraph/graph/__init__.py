"""The facade: one function for each thing that a user does."""
