"""Whether one pass is exactly uniform."""
