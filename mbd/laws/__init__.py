"""Material laws, and the small tools that go with them in compiled code. Both models use this one copy."""
