"""The dual lattice: a reduced basis of it, and the walk through its short vectors."""
