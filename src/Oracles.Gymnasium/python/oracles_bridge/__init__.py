"""Serves one environment to Oracles.Gymnasium, with the standard library alone. Start reading at server.py."""
