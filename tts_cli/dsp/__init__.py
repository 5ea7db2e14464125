"""Signal processing: arrays in, arrays out, one algorithm a file."""
