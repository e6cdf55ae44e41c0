"""The settings that translation needs, which the commands without a database share with the site."""

from pathlib import Path

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es-mx", "Español")]
LOCALE_PATHS = [Path(__file__).parent / "locale"]
