"""Running notebooks with papermill: the Jupyter kernel, batches, scenarios and their stored results."""

import sys

# Where JupyterLab is installed, nbformat's validator spends seconds loading this optional grammar.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
