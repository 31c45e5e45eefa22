from player.background import Background


def test_a_bug_in_a_call_is_raised_on_the_windows_thread_and_later_calls_go_on(qtbot):
    background, events = Background(), []
    background.gave_up.connect(lambda: events.append("gave up"))
    with qtbot.captureExceptions() as raised:
        background.run(lambda: 1 / 0, events.append)
        background.run(lambda: "next", events.append)
        qtbot.waitUntil(lambda: len(events) == 2)
    assert events == ["gave up", "next"]
    assert [kind for kind, _, _ in raised] == [ZeroDivisionError]
