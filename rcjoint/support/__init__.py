"""What every layer may use: arrays, errors, compilation, limits, safe files, and reading text."""
