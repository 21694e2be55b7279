"""The modular engine: the paper's formula in prime fields."""
