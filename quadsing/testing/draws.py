"""Random members of a class of pieces, and the way from one of them to a simpler one.

Hypothesis makes most examples by changing a detail of an earlier one: of fifty, about fifteen have
orders of their own. A measured rate is too costly for that, so these draws are independent.
"""

from collections.abc import Callable, Iterator, Sequence
from random import Random

from quadsing.lemmas.algebra import Piece
from quadsing.lemmas.members import Member

#: So many members of each lower dimension are tried in place of a counter-example.
_LOWER = 8


def draw_and_shrink(
    piece: Piece, dims: Sequence[int], fails: Callable[[Member], bool], draws: int, seed: int
) -> None:
    """Draw until a member fails, and go on with ever simpler ones that fail too."""
    random = Random(seed)

    def attempt(d: int, given: Sequence[int] | None = None) -> list[int] | None:
        """The choices that made a member, if it fails. Given ones are clipped to their ranges."""
        made: list[int] = []
        replay = iter(given or ())

        def choose(lowest: int, highest: int) -> int:
            wanted = random.randint(lowest, highest) if given is None else next(replay, 0)
            made.append(min(max(wanted, lowest), highest))
            return made[-1]

        return made if fails(piece.member(d, choose)) else None

    dims = sorted(dims)
    # The simplest member of each dimension comes first.
    tries = ((dims[n % len(dims)], [0] if n < len(dims) else None) for n in range(draws))
    found = next(((d, made) for d, given in tries if (made := attempt(d, given)) is not None), None)
    if found is None:
        return
    lower = (d for d in dims if d < found[0] for _ in range(_LOWER))
    d, choices = next(((d, made) for d in lower if (made := attempt(d)) is not None), found)
    while True:
        attempts = (attempt(d, given) for given in _simpler(choices))
        better = next((c for c in attempts if c is not None and _cost(c) < _cost(choices)), None)
        if better is None:
            return
        choices = better


def _cost(choices: list[int]) -> tuple[int, int]:
    return sum(map(bool, choices)), sum(map(abs, choices))


def _simpler(choices: list[int]) -> Iterator[list[int]]:
    """Ever shorter runs of the choices set to 0, and then single ones made smaller."""
    length = len(choices)
    while length:
        for start in reversed(range(0, len(choices), length)):
            if any(run := choices[start : start + length]):
                yield choices[:start] + [0] * len(run) + choices[start + length :]
        length //= 2
    for n, choice in enumerate(choices):
        for smaller in (choice // abs(choice), int(choice / 2)) if abs(choice) > 1 else ():
            yield [*choices[:n], smaller, *choices[n + 1 :]]
