"""How fast a periodic schedule converges."""
