"""Fatigue of a train body from tunnel pressure waves, after Park, Seo and Min."""
