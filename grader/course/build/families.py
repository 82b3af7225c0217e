"""Drawing problems from a family, and keeping only those that meet the request."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache, partial
from importlib.metadata import entry_points
from itertools import chain, count
from statistics import median_high

from grader.course.batches import Progress, each, silent
from grader.errors import InputError
from grader.simplex.problem import Problem
from grader.simplex.requirements.plan import plan_of
from grader.simplex.requirements.request import Family, Request
from grader.simplex.requirements.verify import (
    check_request,
    effort,
    fingerprint,
    unmet_condition,
    wording,
)

GROUP = "simplex_grader.generators"

MAX_COUNT = 100_000
MAX_DRAWS = 200
MAX_REPEATS = 200


def generate(
    request: Request, seed: str, family: str = "random", *, choosy: bool = True
) -> Problem:
    """A problem that meets `request`, and depends on nothing but the arguments.

    A `choosy` search avoids redundant rows, which leaves fewer problems to draw from.
    """
    search = _confirmed if choosy else _first_that_meets
    return search(with_effort(request, family), seed, family)


def distinct_problems(
    request: Request, seed: str, wanted: int, family: str = "random", progress: Progress = silent
) -> list[Problem]:
    """`wanted` problems with different fingerprints, or fewer if the family runs out of them."""
    if not 1 <= wanted <= MAX_COUNT:
        raise InputError(f"the count must be from 1 to {MAX_COUNT:,}, not {wanted}.")
    make = partial(_numbered, with_effort(request, family), seed, family)
    first = each(make, range(wanted), "Generating", progress)
    found: dict[str, Problem] = {}
    any_rows = (generate(request, f"{seed} {n}", family, choosy=False) for n in count())
    for problems in (chain(first, map(make, count(wanted))), any_rows):
        repeats = 0
        while len(found) < wanted and repeats < MAX_REPEATS:
            before, problem = len(found), next(problems)
            found.setdefault(fingerprint(problem), problem)
            repeats = 0 if len(found) > before else repeats + 1
    return list(found.values())


@lru_cache(maxsize=256)
def with_effort(request: Request, family: str = "random") -> Request:
    """The checked request, aimed at the median effort of a few problems from fixed seeds."""
    check_request(request)
    if request.effort is not None:
        return request
    samples = 9 if request.constraints * request.variables <= 12 and request.pivots <= 3 else 3
    efforts = [effort(_confirmed(request, "sample 0", family), request)]
    for number in range(1, samples):
        with suppress(InputError):  # the first shows that the request can be met
            efforts.append(effort(_confirmed(request, f"sample {number}", family), request))
    return replace(request, effort=median_high(efforts))


@cache
def family_named(name: str) -> Family:
    known = entry_points(group=GROUP)
    if name not in known.names:
        raise InputError(
            f'there is no family "{name}". Choose from {", ".join(sorted(known.names))}, '
            "or install the package that holds it."
        )
    try:
        family: Family = known[name].load()
    except Exception as error:
        raise InputError(f'the family "{name}" cannot be loaded: {error!r}. Mend it.') from error
    return family


def _numbered(request: Request, seed: str, family: str, number: int) -> Problem:
    return _confirmed(request, f"{seed} {number}", family)


def _confirmed(request: Request, seed: str, family: str) -> Problem:
    """A problem with no redundant row if the family can find one, and otherwise any that fits."""
    preferred = plan_of(request).preferred
    if preferred and _can_be_met(replace(preferred, effort=None), family):
        with suppress(InputError):
            return _first_that_meets(preferred, seed, family)
    return _first_that_meets(request, seed, family)


@lru_cache(maxsize=256)
def _can_be_met(request: Request, family: str) -> bool:
    """Tried once, so that a hopeless search is not repeated for every student."""
    with suppress(InputError):
        return bool(_first_that_meets(request, "sample 0", family))
    return False


@lru_cache(maxsize=1)
def _first_that_meets(request: Request, seed: str, family: str) -> Problem:
    """A family need not meet the request every time: it is asked again, with other seeds."""
    make, faults = family_named(family), list[str]()
    for draw in range(MAX_DRAWS):
        try:
            problem = make(request, f"{seed}/{draw}")
        except InputError:
            raise
        except Exception as error:
            raise InputError(f'the family "{family}" failed: {error!r}. Mend it.') from error
        if not isinstance(problem, Problem):
            raise InputError(f'the family "{family}" must return a Problem, not {problem!r:.40}.')
        if (fault := unmet_condition(problem, request)) is None:
            return problem
        faults.append(fault)
    raise InputError(
        f'none of {MAX_DRAWS} problems from the family "{family}" met the request. The hardest '
        f"condition to meet was {wording(max(faults, key=faults.count), request)}. "
        "Change the request or the family."
    )
