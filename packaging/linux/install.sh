#!/bin/sh
# Installs the bundle that this file is in, or removes it. The library and the settings are left alone.
set -eu

usage="usage: install.sh [--remove] [PREFIX]   (PREFIX is ~/.local unless given)"
fail() { printf 'install.sh: %s\n' "$1" >&2; exit 2; }

removing=false
if [ "${1-}" = --remove ]; then removing=true; shift; fi
case ${1-} in -h | --help) echo "$usage"; exit ;; -*) fail "$usage" ;; esac
[ $# -le 1 ] || fail "$usage"

bundle=$(dirname "$(realpath "$0")")
prefix=$(realpath -m "${1:-$HOME/.local}")
home=$prefix/lib/climax-player
link=$prefix/bin/climax
entry=share/applications/climax-player.desktop
icon=share/icons/hicolor/scalable/apps/climax-player.svg
metainfo=share/metainfo/local.climax_player.climax_player.metainfo.xml

[ ! -e "$home" ] || [ -d "$home/_internal" ] || fail "$home is not a Climax Player bundle; move it away first"

if $removing; then
    [ -e "$home" ] || fail "Climax Player is not installed in $prefix"
    [ "$(readlink "$link")" != "$home/climax" ] || rm "$link"
    rm -rf "$home" "${prefix:?}/$entry" "${prefix:?}/$icon" "${prefix:?}/$metainfo"
    printf 'Removed Climax Player from %s\n' "$prefix"
else
    [ -d "$bundle/_internal" ] || fail "run the copy in a built bundle; packaging/build.py makes one"
    case $prefix/ in
        "$bundle"/*) fail "$prefix is inside the bundle; choose another prefix" ;;
        *[\"\`\$\\%=]*) fail "a desktop entry cannot start a program in $prefix; choose a plainer prefix" ;;
    esac
    if [ -e "$link" ] && [ "$(readlink "$link")" != "$home/climax" ]; then
        fail "$link is another program, perhaps from pip; remove it or choose another prefix"
    fi
    mkdir -p "$prefix/lib" "$prefix/bin"
    # Copied beside the old version first, so that a full disk leaves that one working.
    fresh=$(mktemp -d "$home.XXXXXX")
    trap 'rm -rf "$fresh"' EXIT
    cp -RP "$bundle" "$fresh/bundle"
    rm -rf "$home"
    mv "$fresh/bundle" "$home"
    ln -sfn "$home/climax" "$link"
    for file in $entry $icon $metainfo; do install -Dm644 "$home/$file" "$prefix/$file"; done
    # The whole path, since a desktop's PATH often lacks ~/.local/bin.
    { grep -v '^Exec=' "$home/$entry"; printf 'Exec="%s" %%F\n' "$home/climax"; } >"$prefix/$entry"
    printf 'Installed %s\n' "$link"
fi
if command -v update-desktop-database >/dev/null; then
    update-desktop-database -q "$prefix/share/applications" || true
fi
