"""What is asked, a `Study`, and what holds its answers, `Findings`."""
