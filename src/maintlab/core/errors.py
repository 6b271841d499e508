"""The two ways in which maintlab declines to answer."""


class InputError(ValueError):
    """The input is wrong, ambiguous or past a limit. The message names the cause and the mend."""


class NoAnswerError(ArithmeticError):
    """The input is valid but has no trustworthy answer: no finite estimate, or no convergence."""
