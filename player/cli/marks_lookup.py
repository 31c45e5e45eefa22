"""The user's marks, for commands that must work whatever state the home folder is in."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from analysis.structure.types import Structure
from player.cli.output import complain
from player.cli.stored import open_library
from player.files.stamps import stamp_of
from player.library.backup import read_backup
from player.library.database import NewerDatabase, StorageError
from player.library.home import Home
from player.library.storage import backup_path, library_path
from player.library.stored_marks import decode_marks


@contextmanager
def open_marks() -> Iterator[Callable[[str], Structure | None]]:
    """Yield a function that gives a sound's marks. No library is made where there was none."""
    home = Home.find()
    if not stamp_of(library_path(home)) and not stamp_of(backup_path(home)):
        yield lambda sound: None
        return
    with ExitStack() as stack:
        try:
            look_up = stack.enter_context(open_library()).marks.get
        except StorageError as error:
            backed_up = _backed_up_marks(home, error)
            yield lambda sound: decode_marks(text) if (text := backed_up.get(sound)) else None
        else:
            yield look_up


def _backed_up_marks(home: Home, failure: StorageError) -> dict[str, str]:
    """SQLite cannot open the library on a full or read-only disk, but the backup can still be read."""
    if not isinstance(failure, NewerDatabase):
        with suppress(StorageError):
            if tables := read_backup(backup_path(home)):
                return {row["sound"]: row["structure"] for row in tables["marks"]}
    complain(f"your marks are not shown. {failure}")
    return {}
