"""What every layer shares: errors, notes, limits, budgets, progress and files."""
