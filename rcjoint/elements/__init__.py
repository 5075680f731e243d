"""Bricks, embedded bars, bond links and springs."""
