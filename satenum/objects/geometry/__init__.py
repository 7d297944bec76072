"""Exact points and regions in the plane, and the sweep that counts their triangulations."""
