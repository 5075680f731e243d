"""The HTML report, its tables and its templates."""
