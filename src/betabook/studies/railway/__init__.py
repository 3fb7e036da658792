"""The design live load of high-speed railway bridges, after Park et al. (2015)."""
