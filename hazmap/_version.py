"""Which hazmap is running."""

import time

__version__ = "0.2.0"

# A file of the package that changed after this may differ from the code that runs.
IMPORTED_NS = time.time_ns()
