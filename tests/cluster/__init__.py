"""Several daemons on a real PostgreSQL, seen from outside. PROVISO_BUILD names the build folder."""
