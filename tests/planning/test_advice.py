"""The weighing of lives and the advice, against integration, brute force and known truths."""

import importlib
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

from maintlab import InputError
from maintlab.life import Lifetimes, Weibull
from maintlab.life.distributions.composite import CompetingRisks, ThreeWeibullMixture
from maintlab.planning import PlausibleLives, advise, weigh_lives
from maintlab.planning.life_models import minimal_repair_posterior, renewal_posteriors
from maintlab.planning.overhauls import stops_since_overhaul
from maintlab.policies import AgeReplacement, MinimalRepair
from maintlab.records import History


@pytest.fixture
def study(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module("advice")


@pytest.mark.parametrize(
    ("truth", "regret"),
    [
        ("Weibull", 0.03),
        ("Weibull, planned stops", 0.03),
        ("two wear-outs", 0.08),
        ("three wear-outs", 0.12),
        ("infant mortality", 0.04),
        ("competing risks", 0.04),
        ("lognormal", 0.04),
        ("no wear-out", 0),
        ("minimal repair", 0.04),
        ("bathtub", 0.04),
        ("three modes", 0.04),
        ("log-logistic", 0.04),
        ("threshold", 0.12),
        ("imperfect repair", 0.04),
    ],
)
def test_the_advice_is_nearly_the_best_under_a_known_truth(study, truth, regret):
    outcome = study.judged(truth, failures=150, plant=0, seed=1)
    assert outcome["regret"] <= regret
    assert not outcome["harms"]
    assert not abs(outcome["error"]) > 0.15


@pytest.mark.parametrize(
    "name", ["exponential", "weibull", "lognormal", "mixture", "competing", "mixture of three"]
)
def test_the_evidence_is_the_mean_likelihood_over_the_prior(name):
    data = Lifetimes.from_intervals(
        [30, 45, 60, 150, 200], [30, 70, 60, 150, None], [0, 0, 20, 0, 0]
    )
    random = np.random.default_rng(0)
    with np.errstate(all="ignore"):
        posterior = renewal_posteriors(data, ["weibull", name], random)[name]
        model = posterior.model
        life = model.life_at(random.normal(model.mean, model.deviation, (100_000, model.mean.size)))
        chance = life.pdf(30) * (life.survival(45) - life.survival(70)) * life.pdf(150)
        chance *= np.nan_to_num(life.pdf(60) / life.survival(20)) * life.survival(200)
    assert posterior.log_evidence == pytest.approx(math.log(chance.mean()), abs=0.15)


def test_the_likelihood_of_minimal_repair_runs_on_from_each_overhaul():
    runs = Lifetimes([50, 20, 10, 70, 15, 5], event=[1, 1, 0, 1, 1, 0])
    stops = stops_since_overhaul(History("A", runs))
    model = minimal_repair_posterior(stops, np.random.default_rng(0)).model
    point = np.array([0.3, math.log(2), -1.0])
    life, first = model.life_at(point), 70 * math.exp(-1)
    peer = stats.weibull_min(life.shape, scale=life.scale)
    failed = np.array([first + 50, first + 70, 70, 85])
    expected = np.sum(peer.logpdf(failed) - peer.logsf(failed))
    expected += peer.logsf(first + 80) - peer.logsf(first) + peer.logsf(90)
    assert model.log_likelihood(point[None])[0] == pytest.approx(expected)


def certain(life, kind="weibull"):
    rows = np.arange(4)
    return PlausibleLives({kind: 1}, {kind: life}, {}, np.full(4, kind), ((rows, life),), 2000, 50)


@pytest.mark.parametrize("failure_cost", [1.5, 10, 1e5])
@pytest.mark.parametrize(
    "life",
    [
        Weibull(3, 900),
        Weibull(25, 900),
        ThreeWeibullMixture(0.2, 0.3, 5, 200, 6, 700, 6, 1800),
        CompetingRisks([Weibull(0.7, 4000), Weibull(6, 1000)]),
    ],
)
def test_with_one_certain_life_the_advice_is_age_replacement(life, failure_cost):
    advice, policy = advise(certain(life), 1, failure_cost), AgeReplacement(life, 1, failure_cost)
    best = policy.optimise()
    # Taking the hazard as constant over a step shortens a Weibull's mean life by about
    # shape * step^2 / 12. The steepest shape here is 25, and a step is at most 2.5%.
    error = 25 * 0.025**2 / 12
    assert advice.baseline == pytest.approx(best.run_to_failure, rel=error)
    assert advice.cost_rate == pytest.approx(policy.cost_rate(advice.age), rel=error)
    regret = policy.cost_rate(advice.age) / best.cost_rate - 1
    assert regret <= (2e-4 if best.saving > 0.01 else 0.011)


@pytest.mark.parametrize("limit", [500, 570, 640])
def test_the_cost_between_two_ages_is_right_for_a_steep_life(limit):
    life = Weibull(60, 700)
    advice = advise(certain(life), 1, 100, max_age=limit)
    exact = AgeReplacement(life, 1, 100).cost_rate(advice.age)
    assert advice.cost_rate == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("preventive_cost", [1, 30])
def test_under_minimal_repair_the_age_is_the_time_between_overhauls(preventive_cost):
    policy = MinimalRepair(Weibull(2.5, 600), preventive_cost, 10)
    lives = certain(policy.life, "minimal repair")
    advice = advise(lives, preventive_cost, 10, overhauled_after=[1500])
    assert advice.age == pytest.approx(policy.optimise().age, rel=1e-3)
    assert advice.baseline == pytest.approx(policy.cost_rate(1500))
    assert advice.near_best() == pytest.approx(policy.optimise().near_best, rel=0.01)


def test_a_limit_is_advised_only_where_no_earlier_age_is_better():
    lives = certain(Weibull(2.5, 1000))
    ages = [advise(lives, 1, 5, max_age=limit).age for limit in (300, 900, 1e9)]
    assert ages == pytest.approx([300, 493.05, 493.05], rel=1e-3)
    random = advise(certain(Weibull(1, 1000)), 1, 5, max_age=500)
    assert (random.age, random.saving) == (500, pytest.approx(-0.2 / math.expm1(0.5), rel=1e-3))


def test_labels_that_tell_of_age_are_used_and_others_are_not():
    random = np.random.default_rng(3)
    modes = np.array([Weibull(0.6, 3000).sample(80, random), Weibull(6, 1000).sample(80, random)])
    data, labels = Lifetimes(modes.min(axis=0)), np.array(["seal", "wear"])[modes.argmin(axis=0)]
    lives = weigh_lives(History("A", data, modes=tuple(labels)), 500)
    assert (lives.kind, lives.chance_of_early_failures > 0.8) == ("modes", True)
    assert lives.modes["wear"].mean() == pytest.approx(Weibull(6, 1000).mean(), rel=0.1)
    truth = AgeReplacement(CompetingRisks([Weibull(0.6, 3000), Weibull(6, 1000)]), 1, 10)
    assert truth.cost_rate(advise(lives, 1, 10).age) < 1.02 * truth.optimise().cost_rate
    idle = tuple(random.choice([*"abcdefg", ""], 80))
    assert weigh_lives(History("A", data, modes=idle), 100).chances["modes"] < 0.1


def test_inspections_give_nearly_the_advice_of_exact_times():
    ages = Weibull(3, 1000).sample(200, seed=2)
    found = Lifetimes.from_intervals(ages // 150 * 150, ages // 150 * 150 + 150)
    exact, inspected = (weigh_lives(History("A", data), 500) for data in (Lifetimes(ages), found))
    assert advise(inspected, 1, 10).age == pytest.approx(advise(exact, 1, 10).age, rel=0.08)


def test_rounded_ages_are_not_taken_for_a_narrow_kind_of_unit():
    months = np.maximum(Weibull(2, 6).sample(120, seed=5).round(), 1)
    lives = weigh_lives(History("A", Lifetimes(months)), 500)
    assert (lives.kind, lives.settled) == ("weibull", True)


@pytest.mark.parametrize("factor", [1e-8, 1e8])
def test_the_unit_of_time_changes_nothing_and_the_result_can_be_pickled(factor):
    ages = 100 * special.ndtri(np.linspace(0.55, 0.99, 12))
    plain, scaled = (weigh_lives(History("A", Lifetimes(ages * f)), 200) for f in (1, factor))
    assert pickle.loads(pickle.dumps(scaled)).chances == pytest.approx(plain.chances, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_mixture_lists_its_earlier_weibull_first(seed):
    history = History("A", Lifetimes(Weibull(2, 100).sample(20, seed=seed)))
    mixture = weigh_lives(history, 100).fits["mixture"]
    assert mixture.scale1 < mixture.scale2


@pytest.mark.parametrize(
    "call",
    [
        lambda: weigh_lives([1, 2, 3]),
        lambda: advise(Weibull(2, 1), 1, 5),
        lambda: advise(certain(Weibull(2, 900)), 0, 5),
        lambda: advise(certain(Weibull(2, 900)), 1, 5, max_age=-1),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(InputError):
        call()
