"""The Repeaters panel."""
