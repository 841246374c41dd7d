"""The search: column generation, and the ways from its columns to whole plans."""
