"""Primes, and arithmetic modulo them."""
