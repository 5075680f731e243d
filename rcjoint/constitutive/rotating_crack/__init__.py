"""Total-strain rotating-crack concrete."""
