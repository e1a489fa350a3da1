"""What SRU and Z39.50 share: their query languages, diagnostics and record schemas."""
