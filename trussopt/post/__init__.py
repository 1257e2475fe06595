"""The post-processing layer: a result as pictures, files for other programs, and text."""
