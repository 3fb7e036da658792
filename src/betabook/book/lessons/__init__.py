"""The drawings and plots of the lessons, in one module for each."""
