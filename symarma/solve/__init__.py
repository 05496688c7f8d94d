"""Numbers: factorization, its certificates, and Newton's method on the derived systems."""
