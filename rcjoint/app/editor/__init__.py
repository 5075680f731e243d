"""The model that is being edited: its text, its form and its preview."""
