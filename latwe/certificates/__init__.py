"""Certificates of a degree: making them, and the verifier that needs nothing else."""
