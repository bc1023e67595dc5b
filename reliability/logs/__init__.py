"""From a maintenance log to each machine's history and fitted laws."""
