"""What-if studies: scenarios, sweeps and the trade-off front."""
