"""Points: their full Steiner trees, and the routes from them to a minimal tree."""
