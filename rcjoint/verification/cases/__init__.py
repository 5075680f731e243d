"""The cases. Every module here is imported by the registry."""
