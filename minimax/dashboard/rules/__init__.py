"""The rules of the question: one menu that adds them, and a line for each."""
