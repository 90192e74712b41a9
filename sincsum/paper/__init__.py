"""What the notebooks share: the paper's series, printed numbers, experiments and plot style.

This subpackage serves the notebooks of the same version, and is not a stable interface.
"""
