"""Deal out the workflows by their shares."""

from collections.abc import Callable

from . import guilty, innocent
from .truth import Case
from .world import World


def tell(world: World, workflow: Callable[[World], None], is_guilty: bool) -> Case:
    world.case = Case(workflow.__name__, is_guilty)
    workflow(world)
    return world.case


def cast(seed: int, innocent_manuscripts: int, guilty_cases: int) -> list[Case]:
    """Tell stories until each workflow has at least its share. The same arguments give the same stories."""
    world = World(seed)
    cases = []
    for workflow, share in innocent.SHARES.items():
        told = 0
        while told < innocent_manuscripts * share / 100:
            cases.append(tell(world, workflow, is_guilty=False))
            told += len(cases[-1].manuscripts)
    for workflow, share in guilty.SHARES.items():
        told = 0
        while told < guilty_cases * share / 100:
            cases.append(tell(world, workflow, is_guilty=True))
            told += 1
    return cases
