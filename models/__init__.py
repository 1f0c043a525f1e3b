"""Risk models on arrays and frames. They read no file and no database: parameters are arguments."""
