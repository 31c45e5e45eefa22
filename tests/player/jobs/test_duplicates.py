from contextlib import closing

import numpy as np

from player.jobs.duplicates import find_duplicates
from player.jobs.runner import Runner
from player.jobs.scan import analyse_tracks, drop_old_fingerprints, pending_analysis, scan_tags
from player.library.library import Library
from testbed.band import tune
from testbed.sounds import save, silence


def test_only_new_songs_are_compared_and_they_find_the_old_ones(home, store, tmp_path):
    def groups_and_comparisons():
        list(scan_tags(library, [tmp_path]))
        list(analyse_tracks(library, store, Runner(), pending_analysis(library, store)))
        drop_old_fingerprints(library, store)
        compared = []
        groups = find_duplicates(library, store, compared.append)
        return [sorted(copy.track.path.stem for copy in group) for group in groups], len(compared)

    with closing(Library(home)) as library:
        save(tmp_path / "a.wav", tune(0))
        save(tmp_path / "other.wav", tune(1))
        assert groups_and_comparisons() == ([], 2)
        save(tmp_path / "b.wav", np.concatenate((silence(1), tune(0))))
        assert groups_and_comparisons() == ([["a", "b"]], 1)
        assert groups_and_comparisons() == ([["a", "b"]], 0)
        save(tmp_path / "a.wav", tune(2))
        assert groups_and_comparisons() == ([], 1)
