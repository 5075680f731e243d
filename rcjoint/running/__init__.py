"""Joins the solver to the store: checks before a run, starting, resuming and interrupts."""
