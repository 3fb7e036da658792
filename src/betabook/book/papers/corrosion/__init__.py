"""The drawing, the figures and the searches of the chapter on corrosion fatigue and life-cycle cost."""
