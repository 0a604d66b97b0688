"""The search behind `paper.fire.adversary`, and why its answers are proofs.

Both objectives come down to the question in `oracle`: can one fire reach each element by its
deadline? Elements with the same geometry, such as parallel circuits, share one path.

- `tubes` gives each path a wind of its own, and finds where it can be in each period: forward from
  the ignition, and backward from its element.
- `path_model` and `program` relax the question to a linear program in the points and the winds.
  Tangent planes stand in for the cones, added as they are broken.
- `node` and `search` branch where a point borrows speed from a region that it is not in.
- `fixed_wind` looks for a quick yes before a long search.
- `quickest` asks about the largest subset at its lower bound, traces a no to the few elements that
  cause it, and settles those first. `worst` proposes sequences until one gets a yes.

Questions get rising budgets of nodes, so that a hard one does not starve the others. Three quarters
of the way to a time limit, each open subset gets a short look for a fire, to tighten its bounds.

A yes is a fire that has passed `paper.fire.check`; an element missed by less than its tolerance
may be reported either way. A no from the tubes holds because every piece contains the true set. A
no from the search holds because both sets are convex in the step and the wind, and grow with the
multiplier, so every row holds for every fire that its node allows. The solver's prices are only
weights: we add up the rows ourselves, and check that no point within the variables' bounds obeys
the sum. A time limit or numerical trouble leaves a question open, and never counts as a no.
"""
