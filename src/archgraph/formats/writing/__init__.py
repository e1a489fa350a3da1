"""What all writers share: their `contents`, the count of their `losses`, and `xml_elements`."""
