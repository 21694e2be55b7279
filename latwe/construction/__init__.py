"""Building good rules quickly. docs/methods/construction.md has the methods and their proofs.

construct.py checks the goal, and hands it to the plan in for_degree/ or in for_points/. Each plan
makes a first rule at once, and then lets a portfolio of randomised strategies improve on it.
"""
