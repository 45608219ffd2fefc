#include "time_integration.h"

namespace Embrittle {

template <int dim>
TimeIntegration<dim>::TimeIntegration(const Discretization<dim> &discretization, State<dim> &state,
                                      Stores<dim> &stores, const Environment<dim> &environment,
                                      const HydrogenBalance<dim> &balance)
    : discretization(discretization), stores(stores), environment(environment), balance(balance) {
  state.add("last transport step", last_step);
  state.add("last outflow", last_outflow);
  state.add("older outflow", older_outflow);
  state.add("largest trend", largest_extrapolation);
  state.add("total hydrogen change", total_change);
}

template <int dim>
void TimeIntegration<dim>::begin_step(const double step) {
  formula = BackwardFormula(step, last_step);
  if (!stores.extrapolate(formula.extrapolation) ||
      (formula.extrapolation > 0 &&
       (formula.extrapolation > largest_extrapolation || extrapolation_overfills_an_exit()))) {
    formula = BackwardFormula(step, 0);
    stores.extrapolate(0);
  }
}

template <int dim>
void TimeIntegration<dim>::accept_step(const double step) {
  const double outflow = step > 0 && stores.has_traps() ? balance.throughput()[1] : 0;
  older_outflow = last_step > 0 ? last_outflow : outflow;
  last_outflow = outflow;
  total_change = step > 0 ? total_change + stores.departure(0) : 0;
  largest_extrapolation = step > 0 ? extrapolation_without_maximum() : infinity;
  last_step = step;
}

template <int dim>
double TimeIntegration<dim>::extrapolation_without_maximum() const {
  const NodeSpace &nodes = discretization.nodes();
  // With a supply from outside or from traps, a new maximum is no artefact. The edge of a wet crack
  // moves on, and takes in the nodes that it has just filled. Heat moves the activity itself.
  if (!stores.local_temperature.empty() || environment.has_inflows() || stores.has_traps() ||
      environment.has_wet_cracks() || nodes.largest_magnitude(balance.made, 1) > 0)
    return infinity;
  constexpr double tolerated = 1.01; // the overshoot of quadratic elements at a front
  const NodalVector &activity = balance.activity, &accepted_activity = balance.accepted_activity;
  const double limit = tolerated * nodes.largest_magnitude(activity, 1);
  double most = infinity;
  for (std::size_t i = 0; i < nodes.n_owned; ++i)
    if (environment.is_held[i] == 0 && activity[i] > accepted_activity[i])
      most = std::min(most, (limit - activity[i]) / (activity[i] - accepted_activity[i]));
  return dealii::Utilities::MPI::min(most, nodes.communicator);
}

/// A trap that has just filled would be filled further, and hand the excess to the surface as a
/// spurious flux.
template <int dim>
bool TimeIntegration<dim>::extrapolation_overfills_an_exit() const {
  const unsigned int n = discretization.per_cell;
  constexpr double overfull = 1.001;
  bool found = false;
  for (auto trap = stores.all.begin() + 1; trap != stores.all.end(); ++trap)
    for (std::size_t f = 0; f < environment.exposure().size(); ++f)
      for (std::size_t k = 0, i = discretization.boundary_faces[f].cell * n;
           environment.exposure()[f] && k < n; ++k, ++i)
        found =
            found || (environment.is_held[discretization.nodes().of_cell(0)[i]] == 0 &&
                      trap->carried[i] > overfull * std::max(trap->sites[i], trap->accepted[i]));
  return stores.has_traps() &&
         dealii::Utilities::MPI::logical_or(found, discretization.communicator);
}

/// Roughly what the surfaces and the sources could bring in within a step, at their strongest.
template <int dim>
double TimeIntegration<dim>::peak_supply(const double step, const double largest_source) const {
  const auto [held, flowing] = environment.peak_supplies(
      [&](const std::size_t node) { return balance.surface_state(node); });
  const double depth = std::min(std::sqrt(balance.lattice.smallest_diffusivity * step),
                                discretization.specimen.longest_extent());
  return (held * depth + flowing * step) * environment.exposed_area() *
             discretization.circumference(
                 discretization.specimen.bounds.get_boundary_points().second) +
         (largest_source > 0 ? largest_source * step * discretization.volume() : 0);
}

template <int dim>
double TimeIntegration<dim>::error(const double step, const double largest_source) const {
  // A body that empties is followed relative to what is left in it, down to a share of what has
  // left. The floors keep it from following rounding errors, or the foot of a pulse.
  constexpr double of_change = 1e-3, of_content = 1e-4, of_supply = 1e-6;
  // Behind a deep trap the outflow sets in all at once, while the amounts hardly show it.
  constexpr double outflow_weight = 10, least_flow = 1e-2;
  if (last_step == 0 || step == 0)
    return 0;
  const double all_change = total_change + stores.departure(0);
  const double content = std::abs(stores.content());
  const double scale = std::min(all_change, content + of_change * all_change) +
                       of_content * content + of_supply * peak_supply(step, largest_source);
  // Where diffusion alone sets the pace, even the slowest mode forgets its error in a long step.
  const double length = discretization.specimen.longest_extent();
  const double pace =
      stores.has_traps() || environment.has_inflows() ? 0 : balance.lattice.smallest_diffusivity;
  const double damping = 1 + 2 * pace * step / (length * length);
  if (scale <= 0)
    return 0;
  const double error = stores.departure(step / last_step) / (scale * damping);
  if (!stores.has_traps())
    return error;
  const auto [in, out] = balance.throughput();
  const double expected = last_outflow + step / last_step * (last_outflow - older_outflow);
  const double flow = in + out + least_flow * scale / step;
  return std::max(error,
                  outflow_weight * std::min(in, out) / flow * std::abs(out - expected) / flow);
}

template <int dim>
NodalVector TimeIntegration<dim>::departure_rates(const double step) const {
  const unsigned int *node_of = discretization.nodes().of_cell(0);
  const double ratio = last_step > 0 ? step / last_step : 0;
  NodalVector departure(balance.activity.size());
  for (const auto &store : stores.all)
    for (std::size_t i = 0; i < store.amount.size(); ++i)
      departure[node_of[i]] +=
          discretization.node_volumes[i] / formula.effective_step *
          (store.amount[i] - store.accepted[i] - ratio * (store.accepted[i] - store.older[i]));
  discretization.nodes().condense(departure, 1);
  return departure;
}

template class TimeIntegration<2>;
template class TimeIntegration<3>;
} // namespace Embrittle
