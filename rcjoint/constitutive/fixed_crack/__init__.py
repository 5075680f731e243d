"""Concrete with multi-directional fixed cracks."""
