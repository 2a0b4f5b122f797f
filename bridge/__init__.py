"""Files and the command line. Internal: programs use the package `intrados`."""
