"""The paper's answers as charts."""
