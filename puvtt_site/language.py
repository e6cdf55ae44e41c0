"""The settings of languages and templates, which the commands without a database share with the site."""

from pathlib import Path

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es-mx", "Español")]
LOCALE_PATHS = [Path(__file__).parent / "locale"]
# A wheel carries the templates and static files inside the package; a checkout has them beside it.
ASSETS = next(folder for folder in Path(__file__).resolve().parents if (folder / "templates").is_dir())
