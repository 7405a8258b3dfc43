"""A module for each section. Its `measure` takes a Bench and returns parts of a page."""
