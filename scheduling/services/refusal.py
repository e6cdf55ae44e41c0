class Refusal(Exception):
    """A request that cannot be done, with the reason in the user's language. Nothing was changed."""
