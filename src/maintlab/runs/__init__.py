"""Running notebooks in batch, and writing what they compute. Internal to the command line."""

import sys

# nbformat imports jsonschema, which imports this optional package wherever JupyterLab has brought
# it. Its import compiles a grammar for over a second, for a format that notebooks do not use.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
