"""Graphs, the two contracts, the scan loop and results. Imports no other part of splab."""
