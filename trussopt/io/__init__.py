"""Reading problems, tables, drawings and meshes, and reading and writing results."""
