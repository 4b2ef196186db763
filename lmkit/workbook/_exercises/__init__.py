"""The exercises of each chapter: their solutions, the inputs that they are tried on, and typical mistakes."""
