"""The fracture set that explains the splitting of many rays."""
