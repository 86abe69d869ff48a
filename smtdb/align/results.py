"""What the API gives back about word alignment. A link (i, j) joins source i and target j."""

from dataclasses import dataclass

Link = tuple[int, int]


@dataclass(frozen=True)
class AlignedPair:
    source_tokens: list[str]
    target_tokens: list[str]
    links: list[Link]
    link_posteriors: list[float | None]  # None for links that came from a file
    score: float | None  # 0 to 1, low if it is no translation; None for a pair that is skipped


@dataclass(frozen=True)
class Alignment(AlignedPair):
    """A pair's links, with what the stored parameters say about every link that it could have."""

    forward: list[Link]  # each target word's likeliest source word
    reverse: list[Link]  # each source word's likeliest target word
    posteriors: list[list[float]]  # [i][j], the mean of the two directions'
