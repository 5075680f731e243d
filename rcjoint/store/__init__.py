"""A run's folder and the data that it holds."""
