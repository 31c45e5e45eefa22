"""The foot of the window: the song, its map, and directly under the map, the buttons."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QSlider

from analysis.span import Span
from player.files.web_song import WebSong
from player.playback.jumps import Jumps
from player.playback.navigation import playing_section
from player.playback.queue.modes import Repeat
from player.text import clock
from player.ui.actions import Actions, on
from player.ui.browse.page import Context
from player.ui.browse.song_commands import open_in_shop
from player.ui.cover import Cover
from player.ui.language import tr
from player.ui.map.loader import MapLoader
from player.ui.map.names import section_name
from player.ui.widgets import (
    STRETCH,
    TAB_ONLY,
    ElidedLabel,
    button,
    column,
    configured,
    label,
    popup_menu,
    row,
    show_labels,
    tooltip,
)

if TYPE_CHECKING:
    from player.ui.map.song_map import SongMap

_FRAME_S = 0.033
_STEP_PX = 1.5  # the playhead's own width
_NUDGE_S = 5.0
_ZOOM_STEP = 2.0
_NEXT_REPEAT: dict[str, Repeat] = {"off": "all", "all": "one", "one": "off"}
_NARROWEST_EM = 35
_NARROWEST_MINI_EM = 24
_SLIDER_FITS_EM = 42
_LABELS_FIT_EM = 52  # narrower than this many text heights, the section buttons show only their icons


class PlayerBar(QFrame):
    def __init__(self, context: Context, jumps: Jumps, actions: Actions) -> None:
        super().__init__()
        transport, theme, self._badges = context.transport, context.theme, context.badges
        configured(self, objectName="playerBar")
        self._transport, self._jumps, self._actions, self._theme = transport, jumps, actions, theme
        self._song_commands, self._is_mini = context.song_commands, False
        self._is_seen, self._is_for_take = True, False
        self.map_loader = MapLoader(theme)
        self.map: SongMap | None = None
        self.cover = Cover(theme, 48, transport.web.cover_of)
        self.owned = configured(label(tr("You have this"), "badge"), visible=False)
        self.shop = button(actions.shop, "labelled")
        self.title = ElidedLabel("title")
        self.artist = ElidedLabel("faint")
        self.status = ElidedLabel("faint", whole_em=13)
        self.time = label(role="title")
        self.tempo = label(role="faint")
        self.volume = configured(
            QSlider(Qt.Orientation.Horizontal), maximum=100, singleStep=5, accessibleName=tr("Volume")
        )
        self._clock = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._lay_out()
        self._connect_controls()
        self._connect_display()
        self._show_modes()
        self._show_track()

    def set_mini(self, is_mini: bool) -> None:
        self._is_mini = is_mini
        for part in self._not_in_mini:
            part.setVisible(not is_mini)
        self._pin.setVisible(is_mini)
        self.setMinimumWidth((_NARROWEST_MINI_EM if is_mini else _NARROWEST_EM) * self.fontMetrics().height())
        self._fit_labels()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if entry := self._transport.current:
            self._song_commands.add_to(menu := popup_menu(self), entry.path, entry.shown_tags)
            menu.popup(event.globalPos())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (
            event.button() == Qt.MouseButton.LeftButton
            and self.childAt(event.position().toPoint()) is self.cover
        ):
            self._actions.now_playing.trigger()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_labels()

    def set_seen(self, is_seen: bool) -> None:
        self._is_seen = is_seen
        self._transport.engine.set_unattended(not is_seen)
        self._show_time()

    def make_way_for_take(self, is_for_take: bool) -> None:
        """A take has its own time axis and needs the room. Play is for it too."""
        self._is_for_take = is_for_take
        self.map_loader.setVisible(not is_for_take)
        self._actions.play.setEnabled(is_for_take or self._transport.current is not None)

    def _fit_labels(self) -> None:
        self.chorus.setMinimumWidth(self.chorus.sizeHint().width())  # in a wide font, the others give way
        width_em = self.width() / self.fontMetrics().height()
        show_labels([*self._labelled, self.shop], width_em >= _LABELS_FIT_EM)
        self.volume.setVisible(width_em >= _SLIDER_FITS_EM and not self._is_mini)

    def _lay_out(self) -> None:
        actions = self._actions
        for text in (self.time, self.status):
            text.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setMinimumWidth(_NARROWEST_EM * self.fontMetrics().height())
        self.tempo.setToolTip(tr("Tempo, in beats a minute"))
        self.volume.setMaximumWidth(96)
        self.volume.setFocusPolicy(TAB_ONLY)
        self.volume.setToolTip(tr("Volume (Ctrl+Up, Ctrl+Down)"))
        play = button(actions.play, "round")
        play.setIconSize(QSize(22, 22))
        play.setFixedSize(40, 40)
        self._labelled = [
            button(each, "labelled") for each in (actions.previous_section, actions.next_section)
        ]
        extras, self._pin = [button(actions.favourite), button(actions.export_clip)], button(actions.on_top)
        before, *after = map(button, (actions.previous_track, actions.next_track, actions.stop))
        mode_buttons = [button(each) for each in (actions.shuffle, actions.repeat, actions.mute)]
        self._not_in_mini = [self.cover, self.tempo, *extras, before, *after, *mode_buttons]
        self._pin.hide()
        self.cover.setCursor(Qt.CursorShape.PointingHandCursor)
        song = row(
            self.cover,
            column(STRETCH, self.title, self.artist, STRETCH, spacing=2),
            row(*extras, spacing=0),
            self.shop,
            column(STRETCH, self.owned, STRETCH),
            self.tempo,
            STRETCH,
            column(STRETCH, self.time, self.status, STRETCH, spacing=2),
            spacing=12,
        )
        tracks = row(before, play, *after)
        self.chorus = chorus = button(actions.next_chorus, "primary")
        chorus.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        sections = row(*self._labelled, chorus, button(actions.climax), button(actions.loop))
        modes = row(self._pin, button(actions.mini), *mode_buttons, spacing=0)
        buttons = row(tracks, STRETCH, sections, STRETCH, modes, self.volume)
        self.setLayout(layout := column(song, self.map_loader, buttons, spacing=8))
        layout.setContentsMargins(16, 10, 16, 10)

    def _connect_controls(self) -> None:
        actions, transport, jumps = self._actions, self._transport, self._jumps
        on(actions.shop, lambda: open_in_shop(self._web_song))
        on(actions.go_to_album, lambda: self._about_current(self._song_commands.go_to_album))
        on(actions.details, lambda: self._about_current(self._song_commands.show_details))
        actions.fold_clusters.toggled.connect(self.map_loader.set_folded)
        on(actions.stop, transport.stop)
        on(actions.previous_track, transport.previous_track)
        on(actions.next_track, transport.next_track)
        on(actions.previous_section, jumps.previous_section)
        on(actions.next_section, jumps.next_section)
        on(actions.next_chorus, jumps.next_chorus)
        on(actions.climax, jumps.climax)
        on(actions.loop, jumps.toggle_loop)
        on(actions.back, lambda: transport.seek(transport.position_s - _NUDGE_S))
        on(
            actions.forward,
            lambda: transport.seek(min(transport.position_s + _NUDGE_S, transport.duration_s)),
        )
        on(actions.louder, lambda: self.volume.triggerAction(QSlider.SliderAction.SliderSingleStepAdd))
        on(actions.quieter, lambda: self.volume.triggerAction(QSlider.SliderAction.SliderSingleStepSub))
        on(actions.loop_start, jumps.mark_loop_start)
        on(actions.loop_end, jumps.mark_loop_end)
        on(actions.mute, lambda: transport.modes.set_muted(not transport.modes.muted))
        on(actions.shuffle, lambda: transport.modes.set_shuffle(not transport.modes.shuffle))
        on(actions.repeat, lambda: transport.modes.set_repeat(_NEXT_REPEAT[transport.modes.repeat]))
        self.volume.valueChanged.connect(self._apply_volume)
        self.map_loader.loaded.connect(self._connect_map)

    def _connect_map(self, song_map: "SongMap") -> None:
        self.map, actions, transport = song_map, self._actions, self._transport
        on(actions.edit_section, song_map.request_menu_at_playhead)
        on(actions.zoom_in, lambda: song_map.zoom(_ZOOM_STEP))
        on(actions.zoom_out, lambda: song_map.zoom(1 / _ZOOM_STEP))
        on(actions.whole_song, song_map.show_whole)
        song_map.show_all.setToolTip(actions.whole_song.toolTip())
        song_map.range_changed.connect(lambda: self._wind_clock(transport.position_s))
        song_map.play_requested.connect(transport.play_from)
        song_map.seek_requested.connect(transport.seek)
        transport.analyser.progressed.connect(song_map.show_progress)
        transport.track_changed.connect(song_map.show_whole)
        self._show_analysis()
        self._show_loop()

    def _connect_display(self) -> None:
        transport, jumps = self._transport, self._jumps
        self._clock.timeout.connect(self._show_time)
        transport.modes.changed.connect(self._show_modes)
        transport.jumped.connect(self._show_time)
        transport.track_changed.connect(self._show_track)
        transport.track_opened.connect(self._show_track)
        transport.tags_changed.connect(self._show_track)
        transport.web_events.progressed.connect(self._show_time)
        self._badges.changed.connect(self._show_owned)
        transport.engine.state_changed.connect(self._show_state)
        transport.analyser.changed.connect(self._show_analysis)
        jumps.waiting_changed.connect(self._show_time)
        transport.passage_changed.connect(self._show_loop)
        jumps.loop_changed.connect(self._show_loop)

    def _about_current(self, command: Callable[[Path], None]) -> None:
        if entry := self._transport.current:
            command(entry.path)

    def _apply_volume(self, percent: int) -> None:
        self._transport.modes.set_volume(percent / 100)
        self._transport.modes.set_muted(False)

    def _show_modes(self) -> None:
        actions, transport = self._actions, self._transport
        with QSignalBlocker(self.volume):
            self.volume.setValue(round(100 * transport.modes.volume))
        actions.mute.setChecked(transport.modes.muted)
        actions.mute.setIcon(self._theme.icon("muted" if transport.modes.muted else "volume"))
        actions.shuffle.setChecked(transport.modes.shuffle)
        actions.repeat.setChecked(transport.modes.repeat != "off")
        actions.repeat.setText(tr(f"Repeat {transport.modes.repeat.capitalize()}"))
        actions.repeat.setIcon(
            self._theme.icon("repeat-one" if transport.modes.repeat == "one" else "repeat")
        )

    def _show_track(self) -> None:
        entry, actions = self._transport.current, self._actions
        tags = entry.shown_tags if entry else None
        self.title.setText(tags.title if tags else tr("Nothing is playing"))
        self.artist.setText(" · ".join(filter(None, (tags.credit, tags.album))) if tags else "")
        self.artist.setVisible(bool(self.artist.text()))
        self.cover.show_cover_of(entry.path if entry and not self._transport.opening else None)
        page = self._web_song.page if self._web_song else ""
        configured(self.shop, visible=bool(page), toolTip=tooltip(page))
        self._show_owned()
        for action in (
            *(actions.stop, actions.previous_track, actions.next_track, actions.loop),
            *(actions.previous_section, actions.next_section, actions.next_chorus, actions.climax),
        ):
            action.setEnabled(entry is not None)
        actions.play.setEnabled(entry is not None or self._is_for_take)
        self._show_state()

    @property
    def _web_song(self) -> WebSong | None:
        entry = self._transport.current
        return self._transport.web.at(entry.path) if entry else None

    def _show_owned(self) -> None:
        entry = self._transport.current
        track = self._badges.owned.get(entry.path) if entry else None
        configured(self.owned, visible=track is not None, toolTip=tooltip(str(track.path)) if track else "")

    def _show_state(self) -> None:
        playing = self._transport.is_playing
        self._actions.play.setText(tr("Pause") if playing else tr("Play"))
        self._actions.play.setIcon(self._theme.icon("pause" if playing else "play", "panel"))
        self._show_time()

    def _show_analysis(self) -> None:
        analysis = self._transport.analyser.analysis
        if self.map:
            self.map.show_song(analysis, self._transport.duration_s)
        tempo = analysis.structure.tempo if analysis else None
        self.tempo.setText(tr("{tempo:.0f} BPM", tempo=tempo) if tempo else "")
        self._show_time()

    def _show_loop(self) -> None:
        self._actions.loop.setChecked(self._jumps.loop is not None)
        loop, passage = self._jumps.loop, self._transport.passage
        if self.map:
            self.map.highlight(
                (loop,) if loop else passage.spans if passage else (), tr("Loop") if loop else ""
            )

    def _show_time(self) -> None:
        duration_s = self._transport.duration_s
        position_s = min(self._transport.position_s, duration_s) if duration_s else self._transport.position_s
        if self.map:
            if not self.map.analysis and self.map.whole.length != duration_s:
                self.map.set_whole(Span(0.0, duration_s))
            self.map.show_position(position_s)
        time = f"{clock(position_s)} / {clock(duration_s)}" if duration_s else clock(position_s)
        self.time.setText(time if duration_s or position_s else "")
        song = self._transport.analyser.song
        status = (tr("Your marks · ") if song and song.edited else "") + self._status(position_s)
        if status != self.status.text():
            self.status.setText(status)
        self._wind_clock(position_s)

    def _wind_clock(self, position_s: float) -> None:
        """Sleep until something will look different: the seconds, or the playhead by a step."""
        if self._is_seen and self._transport.is_playing:
            to_second_s = 1.002 - position_s % 1
            step_s = _STEP_PX * self.map.pixel_s if self.map else 1.0
            self._clock.start(round(1000 * max(_FRAME_S, to_second_s / max(1, round(to_second_s / step_s)))))

    def _status(self, position_s: float) -> str:
        analysis = self._transport.analyser.analysis
        if self._jumps.is_waiting:
            return tr("Jumping as soon as the sections are found…")
        if analysis is None:
            entry = self._transport.current
            progress = self._transport.web.downloads.progress_of(entry.path) if entry else None
            return tr("Downloading: {share:.0%}", share=progress.fraction) if progress else ""
        if analysis.structure.is_excerpt:
            return tr("Excerpt")
        choruses = analysis.structure.choruses
        section = playing_section(analysis.structure, position_s)
        name = section_name(section) if section else ""
        if not choruses:
            return tr("{name} · no chorus", name=name)
        begun = sum(chorus.start <= (section.start if section else 0) for chorus in choruses)
        if section and section.label == "chorus":
            return tr("{name} {number} of {count}", name=name, number=begun, count=len(choruses))
        return (
            tr("{name} · chorus in {time}", name=name, time=clock(choruses[begun].start - position_s))
            if choruses[begun:]
            else name
        )
