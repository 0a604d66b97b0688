"""The paper's model as an analysis: its lines follow the worst fire, and it is set beside it."""
