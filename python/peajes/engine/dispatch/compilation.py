"""Turning the Pyomo model into the matrices of a Programme."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.standard_form import BoundType, LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from peajes.engine.dispatch import model as formulation
from peajes.engine.dispatch.market import Market
from peajes.engine.dispatch.programme import Losses, Programme
from peajes.engine.solvers.problem import Bounds
from peajes.model.arrays import Floats, mask_of
from peajes.model.network import Network


def compile_programme(network: Network, market: Market) -> Programme:
    """The programme of the market's first scenario."""
    model = formulation.optimal_power_flow(network, market)
    _bound_fixed_variables(model)
    _constrain_bounded_losses(model)
    loss_factors = _take_out_loss_laws(model)
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.EXTENDED_MIXED_STANDARD_FORM)
    if len(form.objectives) != 1:
        raise ValueError("the dispatch model must have one active objective")
    column = {id(variable): index for index, variable in enumerate(form.columns)}
    row = {id(entry.constraint): index for index, entry in enumerate(form.rows)}

    def columns(*variables: Any) -> NDArray[np.int32]:
        return np.array([column.get(id(each), -1) for some in variables for each in some.values()], np.int32)

    def rows(constraint: Any) -> dict[int, int]:
        if not all(id(each) in row for each in constraint.values()):
            raise ValueError(f"the dispatch model must keep every row of {constraint.name}")
        return {index: row[id(each)] for index, each in constraint.items()}

    balances, laws = list(rows(model.balance).values()), rows(model.flow_law)
    is_added = ~mask_of([*balances, *laws.values(), *rows(model.coupler_ring).values()], len(form.rows))
    room = _room(form)
    slackened = np.flatnonzero(is_added | (room.lower != room.upper))
    slacks = sparse.csc_array(
        (-np.ones(len(slackened)), (slackened, np.arange(len(slackened)))),
        shape=(len(form.rows), len(slackened)),
    )
    bounds = np.array([variable.bounds for variable in form.columns], dtype=np.float64)
    line_columns, loss_columns = np.full(network.line_count, -1, np.int32), columns(model.loss)
    line_columns[list(model.flow)] = columns(model.flow)
    bounds[loss_columns] = 0
    programme = Programme(
        matrix=sparse.hstack([form.A, slacks], format="csc"),
        right_side=np.array(form.rhs, dtype=np.float64),
        lower=np.concatenate(
            [np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]), room.lower[slackened]]
        ),
        upper=np.concatenate([np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]), room.upper[slackened]]),
        cost=np.concatenate([form.c.toarray()[0], np.zeros(len(slackened))]),
        constant_cost=float(form.c_offset[0]),
        supply_columns=columns(model.g, model.ens),
        line_columns=line_columns,
        link_lines=network.links.lines,
        losses=Losses(loss_columns, line_columns[list(model.loss)], loss_factors),
        interface_rows={number: row[id(each)] for number, each in model.interface.items() if id(each) in row},
        angle_columns=columns(model.angle),
        slack_columns=len(form.columns) + np.flatnonzero(is_added[slackened]),
        balance_rows=np.array(balances, np.int32),
        law_rows=laws,
    )
    if programme.cost[loss_columns].any():
        raise ValueError("the dispatch model cannot put a cost on the losses")
    return replace(programme, is_standard=_is_standard(programme, network, market))


def _bound_fixed_variables(model: Any) -> None:
    """The compiler would drop them, and their values with them."""
    for variable in model.component_data_objects(pyo.Var):
        if variable.fixed:
            variable.unfix()
            variable.bounds = variable.value, variable.value
        elif variable.domain is not pyo.Reals and not variable.is_continuous():
            raise ValueError(f"{variable.name} is not continuous, and nodal prices need a linear programme")


def _constrain_bounded_losses(model: Any) -> None:
    """A loss's column is later replaced by its law, so only a row can keep its bounds."""
    model.loss_bounds = pyo.ConstraintList()
    for loss in model.loss.values():
        if loss.has_ub() or (loss.has_lb() and loss.lb > 0):
            model.loss_bounds.add((loss.lb if loss.has_lb() and loss.lb > 0 else None, loss, loss.ub))


def _take_out_loss_laws(model: Any) -> Floats:
    """Each loss as a factor of its flow's square. The compiler takes only linear constraints."""
    factors = []
    for line in model.loss:
        terms = generate_standard_repn(model.loss_law[line].body, quadratic=True)
        stated = [*terms.linear_vars, *(variable for pair in terms.quadratic_vars for variable in pair)]
        expected = [model.loss[line], model.flow[line], model.flow[line]]
        if (
            list(map(id, stated)) != list(map(id, expected))
            or terms.constant != model.loss_law[line].ub
            or not model.loss_law[line].equality
            or not model.loss_law[line].active
        ):
            raise ValueError("the dispatch model must state each loss as a factor of its flow's square")
        factors.append(-terms.quadratic_coefs[0] / terms.linear_coefs[0])
    model.loss_law.deactivate()
    return np.array(factors, dtype=np.float64)


def _room(form: Any) -> Bounds:
    """How far each row may be below and above its right side."""
    sense = np.array([entry.bound_type for entry in form.rows])
    is_floor = sense == BoundType.LOWER
    return Bounds(np.where(is_floor, 0, -np.asarray(form.rhs_range)), np.where(is_floor, np.inf, 0))


def _is_standard(programme: Programme, network: Network, market: Market) -> bool:
    supplies, own = programme.supply_columns, programme.own_market(market)
    lines = np.flatnonzero(programme.line_columns >= 0)
    flows, balances = programme.line_columns[lines], programme.matrix[programme.balance_rows]
    angles = np.delete(programme.angle_columns, network.references)
    return bool(
        len(programme.slack_columns) == len(programme.interface_rows)
        and len(programme.other_columns) == len(programme.link_lines)
        and not programme.constant_cost
        and not np.delete(programme.cost, supplies).any()
        and np.array_equal(
            [-programme.lower[flows], programme.upper[flows]], [market.line_limits(network)[lines]] * 2
        )
        and np.isinf([programme.lower[angles], programme.upper[angles]]).all()
        and np.count_nonzero(np.abs(balances.data) != 1) == 2 * len(programme.losses.columns)
        and all(
            np.array_equal(getattr(own, name)[0], getattr(market, name)[0])
            for name in ("demand", "lower", "upper", "cost")
        )
    )
