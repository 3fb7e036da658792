"""The drawing, the figures and the searches of the chapter on the fatigue of a car body."""
