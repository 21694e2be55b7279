"""Find, count or list the dual vectors of low weight."""
