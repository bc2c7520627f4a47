"""Seeded generators of made-up cases.

Each is called as `write(folder, name, seed, scale)`, and returns the case's file. Scale 1 is the usual size.
"""
