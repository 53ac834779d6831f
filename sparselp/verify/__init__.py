"""Checks on the user's own model: residuals, certificates and exact proofs."""
