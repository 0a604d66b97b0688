"""The paper's answers in plain sentences."""
