"""The lightest finished truss: a search over frames, each sized with its buckling."""
