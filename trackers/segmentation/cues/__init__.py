"""The six cues to sign boundaries. Each module has `signals`, `events` and `curves` of a `Motion`."""
