"""`intrados batch`: many models, each in a process that may crash without harming the rest."""
