"""Calls of the limit state for a cov of 0.05, beside OpenTURNS and Pystra. Every tool pays for its own FORM."""

import warnings

import numpy as np
import openturns as ot
import pystra
from measure import show
from peers import margin, openturns_event, openturns_solver, variables
from problems import PUBLIC

from betabook import Gumbel, Lognormal, Normal, failure_probability

COV, SEEDS, COVERAGE_SEEDS = 0.05, 7, 200
NAMES = ("RP8", "RP22", "axial beam", "Gayton hat", "R − S²", "undamped oscillator")
IN_OPENTURNS = {
    Normal: ot.Normal,
    Lognormal: lambda *moments: ot.LogNormalMuSigma(*moments).getDistribution(),
    Gumbel: lambda *moments: ot.GumbelMuSigma(*moments).getDistribution(),
}


SHAFT = {"fy": Normal(75, 2.9), "d": Normal(39, 0.1), "force": Gumbel(1500, 350), "torque": Normal(250_000, 35_000)}


def shaft(fy, d, force, torque):
    """Bending and torsion. The surface bends towards the origin in a way that no tangent plane shows."""
    return fy - 32 / (np.pi * d**3) * np.hypot(100 * force, torque)


class Counted:
    def __init__(self, g):
        self.g, self.calls = g, 0

    def __call__(self, **x):
        self.calls += np.size(next(iter(x.values())))
        return self.g(**x)


def by_openturns(g, ours, seed):
    """FORM, then importance sampling around the design point."""
    ot.RandomGenerator.SetSeed(seed)
    g = Counted(g)
    joint = ot.JointDistribution([IN_OPENTURNS[type(v)](float(v.mean), float(v.std)) for v in ours.values()])
    event = openturns_event(joint, ot.PythonFunction(len(ours), 1, lambda x: [g(**dict(zip(ours, x, strict=True)))]))
    solver = openturns_solver(ot.AbdoRackwitz, 1e-3)
    solver.setStartingPoint(joint.getMean())
    first = ot.FORM(solver, event)
    first.run()
    sampling = ot.PostAnalyticalImportanceSampling(first.getResult())
    sampling.setMaximumCoefficientOfVariation(COV)
    sampling.setMaximumOuterSampling(100_000)
    sampling.run()
    return g.calls


def by_pystra(g, ours, seed):
    """Line sampling. It has no stopping rule, so it gets the fewest lines, from 100 up, that reach the cov."""
    for lines in (100, 150, 200, 300, 500, 1000):
        np.random.seed(seed)  # noqa: NPY002
        counted, model, options = Counted(g), pystra.StochasticModel(), pystra.AnalysisOptions()
        for name, v in ours.items():
            model.addVariable(getattr(pystra, type(v).__name__)(name, float(v.mean), float(v.std)))
        options.setPrintOutput(False)
        options.setSamples(lines)
        sampling = pystra.LineSampling(options, pystra.LimitState(counted), model)
        sampling.run()
        if sampling.cov <= COV:
            break
    return counted.calls


def by_pystra_importance(g, ours, seed):
    np.random.seed(seed)  # noqa: NPY002
    g, model, options = Counted(g), pystra.StochasticModel(), pystra.AnalysisOptions()
    for name, v in ours.items():
        model.addVariable(getattr(pystra, type(v).__name__)(name, float(v.mean), float(v.std)))
    options.setPrintOutput(False)
    options.setSamples(100_000)
    options.setBlockSize(50)
    options.target_cov = COV
    pystra.ImportanceSampling(options, pystra.LimitState(g), model).run()
    return g.calls


def main():
    ours = variables(3.5)
    problems = {"R − D − L": (margin, ours, failure_probability(margin, ours, target_cov=0.002).pf)}
    problems |= {name: PUBLIC[name][:3] for name in NAMES}
    problems["shaft"] = (shaft, SHAFT, failure_probability(shaft, SHAFT, target_cov=0.002).pf)
    peers = {"OpenTURNS, importance": by_openturns}
    if not hasattr(pystra, "FORM"):  # Pystra 2 has another interface
        peers |= {"Pystra, importance": by_pystra_importance, "Pystra, lines": by_pystra}
    rows = []
    for name, (g, ours, reference) in problems.items():
        with warnings.catch_warnings(action="ignore"):
            runs = [failure_probability(g, ours, max_evaluations=500, seed=seed) for seed in range(COVERAGE_SEEDS)]
            theirs = [np.median([peer(g, ours, seed) for seed in range(SEEDS)]) for peer in peers.values()]
        calls = np.median([run.evaluations for run in runs])
        converged = np.mean([run.converged for run in runs])
        covered = np.mean([run.interval[0] <= reference <= run.interval[1] for run in runs])
        counts = [f"{count:,.0f}" for count in (calls, *theirs)]
        rows.append([name, *counts, f"{calls / min(theirs):.2f}", f"{converged:.0%}", f"{covered:.0%}"])
    show(rows, ("Problem", "betabook", *peers, "Over the best peer", "Converged", "Covered"))
