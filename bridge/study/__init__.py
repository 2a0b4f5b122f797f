"""The study file: its entries, and how it is read."""
