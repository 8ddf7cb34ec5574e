"""The kinds of project. Each is a timeline and a list of components."""
