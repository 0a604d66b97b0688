"""Optimal Power Shutoff: the lines to open that remove a share of risk for the least load shed.

- `problem` says what is asked and what is answered.
- `blocks` factors the network that no plan can change, once.
- `shed` is the DC load-shed LP on those factors, which solves again in milliseconds.
- `trials` tries sets of open lines on that LP, for `greedy` and for the local `search`.
- `timing` turns sets of lines into one stretch of hours for each line.
- `milp` proves small problems, and bounds large ones on a transport model.
- `branching` runs that program for a counted amount of work.
- `ranking` is the rule to beat: open the riskiest lines first.
- `budget` counts their work, so that no answer depends on the machine's speed.
- `planner` shares the work among these, and `scoring` gives their plans to the exact LP.
"""
