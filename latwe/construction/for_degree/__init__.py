"""Few points for a given degree. plan.py decides which of the other modules run."""
