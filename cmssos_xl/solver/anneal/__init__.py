"""Improves a large plan by simulated annealing, compiled with Numba in a worker."""
