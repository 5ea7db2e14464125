"""The Viterbi search for the cheapest path through a trellis."""

import numpy as np

from tts_cli.dsp.arrays import Floats


def cheapest_path(state_costs: Floats, transition_costs: Floats) -> list[int]:
    """Return a state for each row of `state_costs`.

    `transition_costs` are by step, later state and earlier state, or the same for every step.
    """
    totals, (steps, states) = state_costs.copy(), state_costs.shape
    transitions = np.broadcast_to(transition_costs, (steps - 1, states, states))
    for before, total, costs in zip(totals, totals[1:], transitions, strict=False):
        total += np.minimum.reduce(before + costs, 1)
    path = [int(totals[-1].argmin())]
    for came_from in (totals[:-1, None, :] + transitions).argmin(axis=2)[::-1].tolist():
        path.append(came_from[path[-1]])
    return path[::-1]
