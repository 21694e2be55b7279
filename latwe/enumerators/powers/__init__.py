"""The power-sum engine: the first weights, at a cost that does not grow with the dimension."""
