"""The tables of a scenario file, one to a module. Validation converts every quantity to SI."""
