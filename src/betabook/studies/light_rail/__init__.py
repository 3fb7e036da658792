"""Load factors for the abnormal operation of a light railway, after Son et al."""
