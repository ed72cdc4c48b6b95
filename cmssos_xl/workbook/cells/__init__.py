"""From a file, a live book or DataFrames to tables of typed values."""
