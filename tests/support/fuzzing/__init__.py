"""Hold the trusted part against claims that are made to be wrong at their edges."""
