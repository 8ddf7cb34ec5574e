"""What every kind of project is built from: inputs, checks, timelines, the ledger, `Kind` and `Study`."""
