"""What is asked and what is answered: `Study` and `Result`."""
