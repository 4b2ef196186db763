"""File formats, and the one way in and out that they all use."""
