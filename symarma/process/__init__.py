"""The ARMA object: its moments, algebra, conventions, simulation and likelihood."""
