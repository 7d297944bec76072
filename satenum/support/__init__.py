"""Small tools that every layer uses: arrays, errors, deadlines, parameters and reports."""
