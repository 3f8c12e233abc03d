"""Gets every clip of a site, from the cache or by recording it, and says how far it has come."""

import multiprocessing
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed

from arraycourse.errors import CourseError
from arraycourse.export.explorers import cache, workers
from arraycourse.export.explorers.clips import Clip
from arraycourse.export.explorers.recorder import record


def clip_files(clips: Iterable[Clip]) -> dict[str, bytes]:
    """Each clip's script, by its path in the site."""
    cache.prune()
    # In this order a worker builds each explorer once.
    recordings = {clip: cache.read(clip) for clip in sorted(clips, key=repr)}
    if missing := [clip for clip in recordings if not recordings[clip]]:
        for clip, recording in _record_all(missing):
            cache.write(clip, recording)
            recordings[clip] = recording
    return {f"frames/{clip.key}.js": clip.script(recordings[clip]) for clip in recordings}


def _record_all(clips: list[Clip]) -> Iterator[tuple[Clip, bytes]]:
    """Record on all cores. Progress is one line on a terminal, and one for each tenth in a log."""
    frames = {clip: len(clip.values) or 1 for clip in clips}
    total, done, percent = sum(frames.values()), 0, 0
    print(f"Recording {total:,} frames of the explorers. --stills skips this.", flush=True)
    spawn = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(mp_context=spawn, initializer=workers.prepare)
    try:
        jobs = {pool.submit(record, clip): clip for clip in clips}
        for job in as_completed(jobs):
            clip = jobs[job]
            if error := job.exception():
                raise CourseError(
                    f"cannot record {clip.explorer}: {error!r}. Export again to carry on "
                    "from here, or add --stills to go without live explorers."
                ) from error
            yield clip, job.result()
            done += frames[clip]
            before, percent = percent, 100 * done // total
            if sys.stdout.isatty():
                print(f"\r{percent:3}%", end="\n" if done == total else "", flush=True)
            elif percent // 10 > before // 10:
                print(f"{percent:3}%", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
