"""Balls of integer vectors and their residues, for meeting in the middle."""
