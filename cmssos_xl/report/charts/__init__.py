"""The geometry of the charts, one chart a file."""
