"""The paper's two programs as printed, in cvxpy: slow, and easy to hold against the text.

`program` and `spread_blocks` hold the mixed-integer conic program (MICP), with the sets in `cones`.
`adversary` solves it once for each question, and `witness` turns a solution into a checked fire.
`dispatch` is the SCOPF, with a copy of the network for each hour and contingency. `solvers` and
`backends` choose the solver, give it the paper's parameters, and say what its status means.

At a time limit an answer has the solver's bound and the best checked fire, or the unsecured
dispatch. Compiling is not interrupted, so a large model can overrun its limit by that long.
"""
