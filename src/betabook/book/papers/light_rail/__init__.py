"""The drawings, the figures and the searches of the chapter on light rail."""
