"""Tells the listener why the sound has stopped, until they play again."""

from player.playback.engine.interface import Engine, State
from player.sound.messages import Trouble
from player.ui.language import tr
from player.ui.notices import Notices

_TOPIC = "sound device"


def tell_of_sound_trouble(engine: Engine, notices: Notices) -> None:
    texts = {
        Trouble.NO_DEVICE: tr("No sound device was found. Connect one, then press Play."),
        Trouble.UNPLUGGED: tr(
            "The sound device was disconnected, so the song is paused. Press Play to go on."
        ),
        Trouble.SERVER_GONE: tr(
            "The sound server stopped, so the song is paused. Press Play when it is back."
        ),
    }
    engine.interrupted.connect(lambda trouble: notices.tell(texts[trouble], _TOPIC))
    engine.state_changed.connect(lambda state: notices.withdraw(_TOPIC) if state is State.PLAYING else None)
