"""The simulated heating of a rock sample, and the codas that it gives."""
