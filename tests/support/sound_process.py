"""Finds an engine's sound process."""


def sound_process_id(engine):
    return engine._process._worker._process.pid
