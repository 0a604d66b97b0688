"""The worst fire as a control room tells it: who goes dark, and what operators do."""
