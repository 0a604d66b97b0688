"""The DC grid model, in MW, MWh and dollars. It knows nothing of fire.

The SCOPF is one small linear program, grown by constraint and column generation:

- `flows` factors the susceptance matrix once, and computes only the PTDF rows that are asked for.
- `outage` describes an N-k contingency by those same factors (LODFs), islands included.
- `base` adds a branch's limit, in one hour, once a solution breaks it.
- `segments` holds generators at a guess until prices call on them.
- `contingency` adds the limits that an outage breaks, and the corrective actions (shed and
  curtailment) whose reduced costs pay.
- `secured` bounds what everything left out could save, and stops when that is small. The bound
  holds for the true quadratic costs. Of equally cheap dispatches it prefers one near its start.
- `minimax` secures against the worst of several whole fires, in the same program.

At a time limit the answer is the best dispatch so far, with its true objective and a proved bound.

The operators' response to outages is a second, much smaller program for each hour:

- `resources` and `flexibility` say what can move, and how far; `topology` gives the flows.
- `response` solves one hour, and `responder` a sequence of them. `account` explains an hour.
- `islands` and `screening` estimate the shed quickly, and `worst_outages` bounds it.
- `next_loss`, `watchlist` and `further_loss` try one more branch out.
- `opening`, `readiness` and `hardening` are decisions that are taken before a fire.
"""
