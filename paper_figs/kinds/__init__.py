"""The kinds of figure that several papers have, and the curves that they show."""
