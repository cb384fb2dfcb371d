"""The actions of the paper: their fixed spaces, conserved quantities, projectors and independence."""
