"""Five maintenance-optimisation case studies, and their methods for your own data.

The subpackages are imported one by one, so that the command line starts at once.
"""

from maintlab.core.errors import InputError, NoAnswerError

__version__ = "0.1.0"

__all__ = ["InputError", "NoAnswerError", "__version__"]
