"""The paper's method in floating point. It shares no arithmetic with the exact engines."""
