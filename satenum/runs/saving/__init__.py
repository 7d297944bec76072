"""What a run leaves on disk, and how a later run knows that it is the same run."""
