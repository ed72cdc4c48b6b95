"""What a planning problem and a plan are. No files and no solver."""
