"""Wells, stations and volumes in the scene."""
