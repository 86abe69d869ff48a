"""The Python API. `Model` is assembled from one class for each thing that users do with it."""
