"""The Dagster assets. Each only fetches, calls and stores; an asset's key is its schema and table."""
