"""How latwe is built from source. None of this is installed."""
