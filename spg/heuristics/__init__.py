"""Good trees, quickly: the upper bounds."""
