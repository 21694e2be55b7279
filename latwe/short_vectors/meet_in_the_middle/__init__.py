"""Short dual vectors as pairs of shorter vectors that have equal residues."""
