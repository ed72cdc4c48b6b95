"""The PuLP model: the one full statement of the problem."""
