"""Credit risk: from the user's files and the warehouse to the models, and from the models to tables."""
