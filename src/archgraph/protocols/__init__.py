"""Library and aggregator protocols over the facade."""
