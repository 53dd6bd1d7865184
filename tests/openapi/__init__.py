"""Holds the daemon to protocol/openapi.json, and that file to the daemon."""
