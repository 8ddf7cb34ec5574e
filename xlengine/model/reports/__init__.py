"""What is read off the ledger: the views and their indicators, the levelised cost, the DNPV and comparisons."""
