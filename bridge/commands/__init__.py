"""The commands of the command line, a module each. They import the heavy work only when run."""
