"""Numbers read from a stored run: histories, events, cycles and the mechanism."""
