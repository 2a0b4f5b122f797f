"""The two ways a job can fail. A section that cannot stand is neither: it is a result."""


class InputError(ValueError):
    """The model, an option or the study cannot be used. The message gives the cause and the remedy."""


class SolverError(RuntimeError):
    """The solver gave no answer, or one that failed its check. It says nothing about the building."""
