"""Parts of a model that every kind of project shares."""
