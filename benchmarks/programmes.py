"""The two dynamic programmes beside QuantEcon's backward induction, on large instances."""

import warnings

import numpy as np
from measure import best_time, is_quick, peak_memory, print_table, verdict
from quantecon.markov import DiscreteDP, backward_induction
from scipy import sparse

from maintlab.policies import InspectionReplacement, StandbyReplacement


def standby(days):
    ages = np.arange(days + 1)
    survival = [np.exp(-np.diff((ages / scale) ** 2)) for scale in (days / 8, days / 9)]
    return StandbyReplacement(survival, 1, 6, days), days


def inspection(count):
    ages = np.arange(count + 1) * 40 / count
    shift, few, many = np.minimum(ages[:-1] / 400, 1), np.diff(ages**1.25), np.diff(ages**1.6)
    return InspectionReplacement(shift, few, many, 0.15, 0.3, 5, 6, 2, 4, 110, 100), count - 1


def peer_model(process):
    """The same process in QuantEcon's sparse state-action form, its fastest."""
    states = process.terminal_cost.size
    costs = np.column_stack([process.keep_cost, process.replace_cost]).ravel()
    positions = np.column_stack([process.keep_leads_to, process.replace_leads_to]).ravel()
    allowed = np.flatnonzero(np.isfinite(costs))
    chances = sparse.csr_matrix(process.transitions[positions[allowed]])
    with warnings.catch_warnings(action="ignore"):
        model = DiscreteDP(-costs[allowed], chances, 1, allowed // 2, allowed % 2)
    assert model.num_states == states
    return model


def compare(name, model, stages):
    """maintlab's time includes building the process; QuantEcon's does not."""
    process = model.process()
    peer = peer_model(process)

    def solve_peer():
        return backward_induction(peer, stages, -process.terminal_cost)

    np.testing.assert_allclose(model.optimise().values.ravel(), -solve_peer()[0].ravel(), rtol=1e-8)
    ours, theirs = best_time(model.optimise), best_time(solve_peer)
    memory = peak_memory(model.optimise) / peak_memory(solve_peer)
    return {
        "programme": name,
        "stages": stages,
        "states": process.terminal_cost.size,
        "maintlab (ms)": 1000 * ours,
        "QuantEcon (ms)": 1000 * theirs,
        "times faster": theirs / ours,
        "share of its memory": memory,
        "target": verdict(ours <= theirs and memory < 1),
    }


if __name__ == "__main__":
    sizes = (100,) if is_quick(__doc__) else (100, 1000, 3000)
    rows = [
        compare(build.__name__, *build(size)) for build in (standby, inspection) for size in sizes
    ]
    times = dict.fromkeys(["maintlab (ms)", "QuantEcon (ms)"], ",.1f")
    ratios = dict.fromkeys(["times faster", "share of its memory"], ".2f")
    print_table("Backward induction: at least as fast, in less memory", rows, times | ratios)
