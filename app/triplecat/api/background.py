"""The work that a server does by itself: running sources, lifting embargoes, feeding mirrors."""

import time
from collections.abc import Callable, Sequence
from functools import partial

from triplecat.api.components import Components
from triplecat.api.operations.base import OperationContext
from triplecat.api.operations.federation import RunSource
from triplecat.curation.embargo import lift_expired_embargoes
from triplecat.federation.scheduler import Scheduler
from triplecat.model.progress import Progress, silent


def start_scheduler(
    components: Components, chores: Sequence[Callable[[Progress], float]]
) -> Scheduler:
    """Starts the background work, and `chores` beside it. Each returns the seconds to rest."""
    repository = components.repository
    mirrors = components.mirrors

    def run_source(name: str, progress: Progress) -> None:
        RunSource(name).run(OperationContext(components, f"source {name}", progress))

    def lift_embargoes(progress: Progress) -> float:
        started = time.thread_time()
        if lift_expired_embargoes(repository):
            components.indexer.catch_up(silent)
        # With many embargoed records it rests long, so that it never has much of the machine.
        return 1 + 20 * (time.thread_time() - started)

    def feed_mirrors(progress: Progress) -> float:
        mirrors.follow(progress)
        return 0.25

    components.workers.mirror_at = partial(mirrors.in_step, repository.settings.sparql_mirror)
    return Scheduler(
        components.sources,
        run_source,
        [lift_embargoes, feed_mirrors, components.workers.columns.keep_current, *chores],
    )
