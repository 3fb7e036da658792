"""The wind-load factor of sign supports, after Kim et al. (2017)."""
