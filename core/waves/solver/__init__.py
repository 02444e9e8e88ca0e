"""The finite-difference solver, which knows arrays and nothing of surveys."""
