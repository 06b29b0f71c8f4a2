"""The plain-text record of a lab, its reduction and its simulations."""
