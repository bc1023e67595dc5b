"""From a sheet of machines, or a log of their stops, to what is most worth improving."""
