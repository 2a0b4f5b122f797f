"""Issues for a BIM team, in the BIM Collaboration Format."""
