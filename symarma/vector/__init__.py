"""Systems of equations: ``VARMA``, the models of its single series, and the matrix factor."""
