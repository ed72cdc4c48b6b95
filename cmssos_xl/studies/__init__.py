"""Questions that take more than one solve, or a replay: problems in, outcomes out. Knows no cell."""
