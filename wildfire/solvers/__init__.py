"""The incremental linear program, and the policy on solvers and their licences."""
