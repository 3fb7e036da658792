"""FORM beside OpenTURNS and Pystra. Each time includes building the variables."""

import numpy as np
import openturns as ot
from measure import best, compared, show
from peers import margin, openturns_form, openturns_joint, openturns_solver, pystra_form, variables
from problems import PUBLIC
from scipy import stats

from betabook import Exponential, Lognormal, Normal, Uniform, Weibull, form


def differences():
    """Our index less OpenTURNS's, over every family, correlation, and curved limit states."""
    solver = openturns_solver(ot.AbdoRackwitz, 1e-8)
    for resistance in (2.5, 3, 4, 6, 10):
        yield form(margin, variables(resistance)).beta - openturns_form(openturns_joint(resistance), solver)
    ours = {"r": Weibull(shape=12, scale=6), "d": Uniform(0.5, 1.5), "live": Exponential(0.4)}
    theirs = [ot.WeibullMin(6, 12), ot.Uniform(0.5, 1.5), ot.Exponential(2.5)]
    yield form(margin, ours).beta - openturns_form(ot.JointDistribution(theirs), solver)
    ours = {"r": Lognormal(5, 1), "d": Lognormal(1, 0.3), "live": stats.gamma(4, scale=0.2)}
    theirs = [ot.LogNormalMuSigma(*m).getDistribution() for m in ((5, 1), (1, 0.3))] + [ot.Gamma(4, 5)]
    normal_rho = np.log1p(-0.4 * 0.2 * 0.3) / (ours["r"].log_std * ours["d"].log_std)  # exact for lognormals
    copula = ot.NormalCopula(ot.CorrelationMatrix([[1, normal_rho, 0], [normal_rho, 1, 0], [0, 0, 1]]))
    yield form(margin, ours, correlation={("r", "d"): -0.4}).beta - openturns_form(
        ot.JointDistribution(theirs, copula), solver
    )
    makers = {Normal: ot.Normal, Lognormal: lambda *m: ot.LogNormalMuSigma(*m).getDistribution()}
    for name in ("RP8", "RP22", "axial beam", "R − S²", "Gayton hat", "damped oscillator", "undamped oscillator"):
        g, ours, *_ = PUBLIC[name]
        joint = ot.JointDistribution([makers[type(v)](float(v.mean), float(v.std)) for v in ours.values()])
        function = ot.PythonFunction(len(ours), 1, lambda x, g=g: [g(*x)])
        yield form(g, ours).beta - openturns_form(joint, openturns_solver(ot.Cobyla, 1e-8), function)


def main():
    batch, some = np.linspace(3, 5, 100_000), np.linspace(3, 5, 100).tolist()
    assert abs(pystra_form(4.0) - form(margin, variables(4.0)).beta) < 1e-3
    solvers = {kind.__name__: openturns_solver(kind) for kind in (ot.AbdoRackwitz, ot.SQP, ot.Cobyla)}
    times = {
        name: best(lambda s=s: [openturns_form(openturns_joint(r), s) for r in some]) / 100
        for name, s in solvers.items()
    }
    fastest = min(times, key=times.get)
    peers = {f"OpenTURNS ({fastest})": times[fastest], "Pystra": best(lambda: [pystra_form(r) for r in some]) / 100}
    each = best(lambda: form(margin, variables(batch)), repeat=10) / batch.size
    one = best(lambda: [form(margin, variables(r)) for r in some], repeat=10) / 100
    rows = [compared("FORM, each of 100,000", each, name, time, 2000) for name, time in peers.items()]
    show(rows + [compared("FORM, one problem", one, name, time, 5) for name, time in peers.items()])
    gaps = np.abs(list(differences()))
    print(f"Largest difference in β from OpenTURNS over {gaps.size} problems: {gaps.max():.1e}")
    assert gaps.max() < 1e-4, gaps
