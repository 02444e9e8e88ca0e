"""The Heating panel."""
