"""The splitting panels."""
