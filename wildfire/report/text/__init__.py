"""Results in plain sentences. They are text: whoever shows them escapes them."""
