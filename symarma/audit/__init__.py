"""Claim files, their verdicts, and the bundled audits of the sources."""
