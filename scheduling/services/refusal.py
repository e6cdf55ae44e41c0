from django.utils.translation import gettext as _


class Refusal(Exception):
    """A request that cannot be done, with the reason in the user's language. Nothing was changed."""


class Stale(Refusal):
    """The page that asked was showing something that has since changed."""

    def __init__(self) -> None:
        super().__init__(
            _("This was changed elsewhere in the meantime, so your change was not made. Look again, and retry.")
        )


class NotAllowed(Refusal):
    """It is somebody else's to change."""
