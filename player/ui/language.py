"""The window's language. It is fixed at first use, so a change takes effect at the next launch."""

from functools import cache

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

import resources
from player.library.home import Home
from player.library.settings import Settings

CONTEXT = "Climax"
LANGUAGES = {"en": "English", "ko": "한국어"}


@cache
def language() -> str:
    preferred = [Settings.load(Home.find()).language, *(tag[:2] for tag in QLocale.system().uiLanguages())]
    return next((each for each in preferred if each in LANGUAGES), "en")


@cache
def _translator() -> QTranslator:
    translator = QTranslator()
    translator.load(str(resources.FOLDER / "translations" / f"{language()}.qm"))
    return translator


def tr(text: str, /, **values: object) -> str:
    """Translate, then fill in any {names}. Never pass a user's own text as `text`."""
    translated = _translator().translate(CONTEXT, text) or text
    return translated.format(**values) if values else translated


def translate_qt(application: QCoreApplication) -> None:
    """The buttons and dialogs that Qt supplies."""
    translator = QTranslator(application)
    if translator.load(f"qtbase_{language()}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(translator)


def songs(count: int) -> str:
    return tr("1 song") if count == 1 else tr("{count:,} songs", count=count)
