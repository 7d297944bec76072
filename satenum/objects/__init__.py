"""One object of the user's: a design, relation or semilattice, with its facts and isomorphisms."""
