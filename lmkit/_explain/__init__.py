"""Why a probability is what it is, and how two models differ."""
