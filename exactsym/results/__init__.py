"""What a decision gives back: the figures, the witness and the certificate that holds them."""
