"""What if, and what would fix it: loads, ties and changes, as further questions to the one equilibrium problem."""
