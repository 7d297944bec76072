"""Why a count can be trusted: comparisons of engines, spot checks, the mass, certificates."""
