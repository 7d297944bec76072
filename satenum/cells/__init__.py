"""What the cells of a family stand for, and the literals by which a family names them."""
