"""Running notebooks with papermill: the Jupyter kernel, batches, scenarios and their stored results."""
