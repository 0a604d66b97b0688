"""The paper's fires and dispatches as animations."""
