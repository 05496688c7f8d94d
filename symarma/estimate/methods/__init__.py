"""The estimators that need no search, one family a file."""
