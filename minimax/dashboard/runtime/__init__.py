"""Background work on the shared pool, and what Panel needs in order to behave."""
