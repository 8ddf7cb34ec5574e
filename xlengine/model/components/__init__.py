"""What earns and what costs. Each component declares its inputs and posts its cash items to the ledger."""
