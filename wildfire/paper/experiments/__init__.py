"""The paper's experiments on our data: the trials, their tables and figures, and the findings."""
