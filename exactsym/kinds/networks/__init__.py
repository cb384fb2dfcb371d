"""One protocol on one network, decided from its edges alone."""
