"""Limit analysis: one equilibrium problem and the questions asked of it."""
