"""Flat pictures: crack maps, contours, curves and charts."""
