"""The curves and couplings that the families of concrete share."""
