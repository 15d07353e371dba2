"""The dispatch with losses as a second-order cone programme, through CVXPY. It shares no code with ours."""

import cvxpy as cp
import numpy as np


def conic_dispatch(sheets, factor, unserved_cost, evenly=False):
    """Cost, prices and flows. The relaxation of the losses is exact while prices are positive.

    `evenly` takes the tie rule's sum of squares for the cost, as where all power is free.
    """
    nodes = [row[0] for row in sheets["Nudos"][1:]]
    demand = factor * np.array([row[1] for row in sheets["Nudos"][1:]])
    _, at, cost, most = zip(*sheets["Grupos"][1:], strict=True)
    _, i, j, x, limit, r, _ = zip(*sheets["Tramos"][1:], strict=True)
    own, start, end = (np.equal.outer(nodes, places) * 1.0 for places in (at, i, j))
    output, shed, angle, loss = (cp.Variable(size) for size in (len(at), len(nodes), len(nodes), len(i)))
    flow = cp.multiply(100 / np.array(x), (start - end).T @ angle)
    balance = own @ output + shed - (start - end) @ flow - (start + end) @ loss / 2 >= demand
    spent = cp.sum(cp.square(output) / np.array(most)) if evenly else np.array(cost) @ output
    problem = cp.Problem(
        cp.Minimize(spent + unserved_cost * cp.sum(shed)),
        [
            balance,
            loss >= cp.square(cp.multiply(np.sqrt(np.array(r) / 100), flow)),
            cp.abs(flow) <= np.array(limit),
            *(output >= 0, output <= np.array(most), shed >= 0, shed <= demand, angle[0] == 0),
        ],
    )
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-10, tol_gap_rel=1e-10)
    return problem.value, balance.dual_value, flow.value
