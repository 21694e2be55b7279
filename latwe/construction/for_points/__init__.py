"""A high degree for a given number of points. plan.py decides which of the other modules run."""
