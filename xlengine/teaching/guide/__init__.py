"""The web guide: a static site in both languages, made from the model's definitions and examples."""
