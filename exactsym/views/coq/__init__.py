"""A certificate as a file that Coq checks. Nothing here is trusted: a wrong hint only makes Coq fail."""
