"""What a run gives back: single objects, their pictures, and statistics."""
