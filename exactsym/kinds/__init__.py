"""One folder for each kind of schedule: its decision, and its argument for the report."""
