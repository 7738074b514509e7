"""The evidence: estimates, replications, the scorecard and the fit of the population."""
