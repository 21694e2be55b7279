"""The search for the rule with the fewest points. docs/optimal-rules.md has the proofs."""
