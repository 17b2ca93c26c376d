"""The local web page of `mbd app`. It calls what the commands call, and holds no physics or checks of its own."""
