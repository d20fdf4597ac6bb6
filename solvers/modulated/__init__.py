"""Modulated reactance surfaces, after Casaletti."""
