"""Small tools that every layer uses: arrays, deadlines, hashes, labels and printed reports."""
