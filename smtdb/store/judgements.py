"""People's ratings of translations, and their votes between two systems."""

from smtdb.store.database import Row, Store

_NOW = "strftime('%Y-%m-%dT%H:%M:%SZ')"


def rate(
    store: Store,
    judge: str,
    system: str,
    source: str,
    output: str,
    adequacy: int | None,
    fluency: int | None,
) -> None:
    """A judge's new rating of a system on a sentence replaces their old one."""
    with store.writing():
        store.execute(
            f"INSERT OR REPLACE INTO ratings VALUES (?, ?, ?, ?, ?, ?, {_NOW})",
            [judge, system, source, output, adequacy, fluency],
        )


def vote(
    store: Store, judge: str, source: str, outputs: dict[str, str], winner: str | None
) -> None:
    a, b = sorted(outputs)
    with store.writing():
        store.execute(
            f"INSERT OR REPLACE INTO votes VALUES (?, ?, ?, ?, ?, ?, ?, {_NOW})",
            [judge, a, b, source, outputs[a], outputs[b], winner],
        )


def mean_ratings(store: Store) -> list[Row]:
    """Each system, its number of ratings, and its mean adequacy and fluency."""
    return store.rows(
        "SELECT system, count(*), avg(adequacy), avg(fluency) FROM ratings"
        " GROUP BY system ORDER BY system"
    )


def contests(store: Store) -> list[Row]:
    """Criterion, two systems, and the sentences that each won and that were tied.

    A sentence counts once, for the majority of its judges: their opinions of one sentence are not
    independent trials.
    """
    paired = "FROM ratings a JOIN ratings b USING (judge, source) WHERE a.system < b.system"
    return store.rows(
        f"""
        WITH margins (criterion, a, b, source, margin) AS (
            SELECT 'preference', system_a, system_b, source,
                (winner IS system_a) - (winner IS system_b) FROM votes
            UNION ALL
            SELECT 'adequacy', a.system, b.system, source, a.adequacy - b.adequacy {paired}
            UNION ALL
            SELECT 'fluency', a.system, b.system, source, a.fluency - b.fluency {paired}
        ), sentences AS (
            SELECT criterion, a, b, sum((margin > 0) - (margin < 0)) AS lead FROM margins
            WHERE margin IS NOT NULL GROUP BY criterion, a, b, source
        )
        SELECT criterion, a, b, sum(lead > 0), sum(lead < 0), sum(lead = 0) FROM sentences
        GROUP BY a, b, criterion ORDER BY a, b, criterion <> 'preference', criterion
        """
    )
