"""Readers of mesh files. Each has `read(data) -> RawMesh`, and raises `ValueError` with a cause.

meshio is not used to read: it refuses or silently drops much of what Gmsh, VTK and CAD programs
write, such as signed physical tags, parametric nodes and polylines.
"""
