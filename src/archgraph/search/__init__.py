"""The questions, answered from the index."""
