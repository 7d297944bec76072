"""Formulas and whole numbers over literals, as a family writes them. They belong to no model."""
