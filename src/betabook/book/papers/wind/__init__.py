"""The drawing, the figures and the searches of the chapter on sign supports."""
