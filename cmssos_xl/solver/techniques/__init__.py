"""Ways to find plans and bounds. Each reads the core and its stage, and neither the model nor another technique."""
