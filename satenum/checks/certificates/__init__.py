"""Certificates that a list is complete. docs/proofs.md has the layout, and what is trusted."""
