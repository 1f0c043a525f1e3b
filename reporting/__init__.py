"""A published release, for people to read. Computes no risk figure."""
