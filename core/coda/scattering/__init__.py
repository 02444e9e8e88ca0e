"""The mean free path and absorption, from how the energy of a coda rises and decays."""
