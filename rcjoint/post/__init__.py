"""Measures, pictures, the viewer and the report. All of it reads stored results only."""
