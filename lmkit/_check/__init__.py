"""Checking someone's table of per-sentence perplexities against a model."""
