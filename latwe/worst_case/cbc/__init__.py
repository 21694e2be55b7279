"""The component-by-component (CBC) construction of a rank-1 rule for the worst-case error."""
