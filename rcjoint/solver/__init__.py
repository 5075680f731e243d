"""Numerics: assembly, linear back ends, iteration and stepping."""
