"""Steel in bars and in solids."""
