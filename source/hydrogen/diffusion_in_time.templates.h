#pragma once

// The part of Diffusion that chooses the formula of a step, and estimates its error.

#include <embrittle/problems/diffusion.h>

#include "problems/backward_formula.h"

namespace Embrittle {

/// The second-order backward formula, unless its extrapolation would make a new extreme. Then, and
/// on the first step, backward Euler.
template <int dim>
void Diffusion<dim>::choose_time_scheme() {
  BackwardFormula formula(step, last_step);
  if (!stores.extrapolate(formula.trend) ||
      (formula.trend > 0 && (formula.trend > largest_trend || extrapolation_overfills_an_exit()))) {
    formula = BackwardFormula(step, 0);
    stores.extrapolate(0);
  }
  trend = formula.trend;
  effective_step = formula.effective_step;
}

template <int dim>
double Diffusion<dim>::trend_without_maximum() const {
  const NodeSpace &nodes = this->discretization.nodes();
  // With a supply from outside or from traps, a new maximum is no artefact. The edge of a wet crack
  // moves on, and takes in the nodes that it has just filled. Heat moves the activity itself.
  if (has_local_temperature() || environment.has_inflows() || stores.has_traps() ||
      has_wet_cracks() || nodes.largest_magnitude(made, 1) > 0)
    return infinity;
  const double limit = 1.01 * nodes.largest_magnitude(activity, 1);
  double most = infinity;
  for (std::size_t i = 0; i < nodes.n_owned; ++i)
    if (environment.is_held[i] == 0 && activity[i] > accepted_activity[i])
      most = std::min(most, (limit - activity[i]) / (activity[i] - accepted_activity[i]));
  return dealii::Utilities::MPI::min(most, nodes.communicator);
}

/// A trap that has just filled would be filled further, and hand the excess to the surface as a
/// spurious flux.
template <int dim>
bool Diffusion<dim>::extrapolation_overfills_an_exit() const {
  const Discretization<dim> &discretization = this->discretization;
  const unsigned int n = discretization.per_cell;
  bool found = false;
  for (auto trap = stores.all.begin() + 1; trap != stores.all.end(); ++trap)
    for (std::size_t f = 0; f < exposure().size(); ++f)
      for (std::size_t k = 0, i = discretization.boundary_faces[f].cell * n; exposure()[f] && k < n;
           ++k, ++i)
        found = found || (environment.is_held[discretization.nodes().of_cell(0)[i]] == 0 &&
                          trap->carried[i] > 1.001 * std::max(trap->sites[i], trap->accepted[i]));
  return stores.has_traps() &&
         dealii::Utilities::MPI::logical_or(found, discretization.communicator);
}

/// Roughly what the surfaces and the sources could bring in within a step, at their strongest.
template <int dim>
double Diffusion<dim>::peak_supply() const {
  const auto [held, flowing] =
      environment.peak_supplies([&](const std::size_t node) { return surface_state(node); });
  const double depth =
      std::min(std::sqrt(lattice->smallest_diffusivity * step), this->specimen.longest_extent());
  return (held * depth + flowing * step) * exposed_area() *
             this->discretization.circumference(
                 this->specimen.bounds.get_boundary_points().second) +
         (largest_extra_source > 0 ? largest_extra_source * step * this->discretization.volume()
                                   : 0);
}

template <int dim>
double Diffusion<dim>::time_error() const {
  if (!is_active() || last_step == 0 || step == 0)
    return 0;
  const double all_change = total_change + stores.departure(0);
  const double content = std::abs(stores.content());
  // A body that empties is followed relative to what is left in it, and the foot of a pulse
  // relative to what is to come.
  const double scale =
      std::min(all_change, content + 1e-3 * all_change) + 1e-4 * content + 1e-6 * peak_supply();
  // Where diffusion alone sets the pace, even the slowest mode forgets its error in a long step.
  const double length = this->specimen.longest_extent();
  const double pace =
      stores.has_traps() || environment.has_inflows() ? 0 : lattice->smallest_diffusivity;
  const double damping = 1 + 2 * pace * step / (length * length);
  if (scale <= 0)
    return 0;
  const double error = stores.departure(step / last_step) / (scale * damping);
  if (!stores.has_traps())
    return error;
  // Behind a deep trap the outflow sets in all at once, while the amounts hardly show it.
  const auto [in, out] = throughput();
  const double expected = last_outflow + step / last_step * (last_outflow - older_outflow);
  const double flow = in + out + 1e-2 * scale / step;
  return std::max(error, 10 * std::min(in, out) / flow * std::abs(out - expected) / flow);
}

/// The departure from the trend is passed through the step's own matrix, which
/// takes from it what diffusion forgets within the step.
template <int dim>
std::array<PointVector, 2> Diffusion<dim>::toughness_trend() {
  const Discretization<dim> &discretization = this->discretization;
  std::array<PointVector, 2> result;
  result.fill(PointVector(discretization.n_points()));
  if (step == 0)
    return result;

  const unsigned int *node_of = discretization.nodes().of_cell(0);
  const double ratio = last_step > 0 ? step / last_step : 0;
  NodalVector departure(activity.size());
  for (const auto &store : stores.all)
    for (std::size_t i = 0; i < store.amount.size(); ++i)
      departure[node_of[i]] +=
          discretization.node_volumes[i] / effective_step *
          (store.amount[i] - store.accepted[i] - ratio * (store.accepted[i] - store.older[i]));
  discretization.nodes().condense(departure, 1);
  this->solver.solve(departure, correction, {0.1});

  // Not the toughness_factor, to which a subclass may have added effects of its own.
  PointVector present;
  embrittlement->compute_toughness_factors(present);
  std::vector<CellNodeVector> solved;
  for (const auto &store : stores.all)
    solved.push_back(store.amount);
  for (std::size_t i = 0; i < solved[0].size(); ++i)
    stores.lattice().amount[i] += correction[node_of[i]] * lattice->partition[i];
  stores.prepare_traps(temperature, effective_step);
  stores.follow_lattice(change, capacity);
  embrittlement->compute_toughness_factors(result[1]);
  stores.reject();
  embrittlement->compute_toughness_factors(result[0]);
  for (std::size_t s = 0; s < solved.size(); ++s)
    stores.all[s].amount = std::move(solved[s]);

  for (PointVector &factors : result)
    for (std::size_t p = 0; p < factors.size(); ++p)
      factors[p] = std::abs(factors[p] / present[p] - 1);
  return result;
}

} // namespace Embrittle
