"""A plan that lives for a year: a workshop that changes it, and a checker that shares nothing with the daemon."""
