"""What CP-SAT is for: proofs, bounds, the causes of an impossible term, and the last word on a small one."""
