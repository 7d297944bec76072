"""Single mathematical objects, and what is asked of them."""
