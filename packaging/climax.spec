# The PyInstaller recipe. Run it through build.py, which keeps the work out of the checkout.
import sys
import tomllib
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

sys.path.insert(0, SPECPATH)
import contents
import licences

# `climax --version` reads this. The installed copy may be out of date, and names the checkout's path.
project = tomllib.loads((contents.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
metadata = Path(workpath, "METADATA")
metadata.write_text(f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n")

found = Analysis(
    [str(Path(SPECPATH, "entry.py"))],
    pathex=[str(contents.ROOT)],
    hiddenimports=[*contents.own_modules(), "_cffi_backend"],  # miniaudio imports it from C
    excludes=list(contents.EXCLUDED_MODULES),
    datas=[
        *((str(file), str(file.parent.relative_to(contents.ROOT))) for file in contents.resource_files()),
        *collect_data_files("verovio", includes=["data"]),
        (str(metadata), f"climax_player-{project['version']}.dist-info"),
    ],
)
if sys.platform == "linux":
    found.exclude_system_libraries(list(contents.CARRIED_SYSTEM_LIBRARIES))
files = [entry for entry in found.binaries + found.datas if contents.is_wanted(entry[0])]
if sys.platform == "linux":
    files = [entry for entry in files if not contents.shadows_the_system(*entry)]

# A folder, not one file: it starts without unpacking, and its LGPL libraries can be replaced.
program = EXE(PYZ(found.pure), found.scripts, exclude_binaries=True, name="climax", upx=False)
programs = [program]
if sys.platform == "win32":  # there, a program has a console or has none
    programs.append(EXE(PYZ(found.pure), found.scripts, exclude_binaries=True, name="Climax Player", console=False, upx=False))
bundle = COLLECT(*programs, files, name="climax-player", upx=False)
sources = [source for _, source, _ in (*files, *found.pure, *found.scripts) if source]
licences.gather(sources, Path(bundle.name, "licences"))
