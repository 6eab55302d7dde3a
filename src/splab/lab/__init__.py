"""Experiments: compare, scaling, reproduce, sweep and trace."""
