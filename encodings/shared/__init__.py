"""What several families share, and the helpers that are too long to stand beside a family."""
