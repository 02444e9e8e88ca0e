"""Fractured zones in logs, the well tie, and simulated logs."""
