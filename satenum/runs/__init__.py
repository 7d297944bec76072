"""Long runs: options, workers, checkpoints, progress and estimates."""
