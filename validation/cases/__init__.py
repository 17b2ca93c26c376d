"""The validation cases, one subject to a module. See `mbd.validation.suite`."""
