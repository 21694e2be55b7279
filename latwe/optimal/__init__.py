"""The search for the rule with the fewest points. docs/methods/optimal-rules.md has the proofs."""
