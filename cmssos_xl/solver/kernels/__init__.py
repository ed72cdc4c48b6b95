"""What lets one piece of code run both as plain Python and compiled by Numba."""
