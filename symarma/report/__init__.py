"""The study of a series, with its tables, plots and HTML page."""
