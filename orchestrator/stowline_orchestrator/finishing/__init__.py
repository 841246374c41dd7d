"""From the best loads to a plan that a crew can follow."""
