"""The model of Brun, Sun and Watson, whole: its fire, its SCOPF regimes and its experiments."""
