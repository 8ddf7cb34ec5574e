"""A module for each subcommand. All load at every start, so each imports the engine only inside its functions."""
