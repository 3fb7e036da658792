"""Corrosion fatigue and life-cycle cost of steel bridges, after Cho et al. (2008)."""
