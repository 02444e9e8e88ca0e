"""Reflection seismics and the logs that go with them (Aleardi et al., 2015)."""
