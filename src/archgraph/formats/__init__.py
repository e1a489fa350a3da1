"""Readers and writers of the model. They never touch a store."""
