"""Tables, figures and HDF5 files, for whoever has results to write."""
