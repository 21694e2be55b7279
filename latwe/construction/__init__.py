"""Building good rules quickly: `construct`, and one file for each family of rules."""
