"""Parametric studies: many variants of one model, solved side by side and compared."""
