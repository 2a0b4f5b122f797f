"""The conservation questions of a study: its entries placed on the sections, and their answers as findings."""
