"""What a study file adds to the standard assessment, a module for each subject."""
