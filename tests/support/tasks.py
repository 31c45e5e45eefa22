"""Tasks for runners, in a module that worker processes can import."""

import os


def name_or_die(path):
    if path.name == "crash":
        os._exit(9)
    if path.name == "fault":
        raise ZeroDivisionError("a bug")
    return path.name
