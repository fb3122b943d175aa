"""The Compare tab: the paper's Figure 1 for the current region."""
