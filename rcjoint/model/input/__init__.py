"""Reading what users type: model files, overrides, series, and the wording of their mistakes."""
