"""Geometry optimisation of a layout: joints, areas and forces as one program."""
