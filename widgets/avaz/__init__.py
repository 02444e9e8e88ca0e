"""The AVAZ panel."""
