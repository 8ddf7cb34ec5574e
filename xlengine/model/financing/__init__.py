"""Ways to pay for a project: a loan, a lease or a PPA, and the cost of capital."""
