"""The paper's two programs as printed, in cvxpy: slow, and easy to hold against the text."""
