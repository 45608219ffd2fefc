#pragma once

#include "hydrogen_balance.h"
#include "problems/backward_formula.h"

namespace Embrittle {

/// Chooses the formula of each step of the hydrogen, and estimates its error. It is BDF2, unless
/// its extrapolation would make a new extreme; then, and on the first step, backward Euler. All
/// functions are collective.
template <int dim>
class TimeIntegration {
public:
  TimeIntegration(const Discretization<dim> &discretization, State<dim> &state, Stores<dim> &stores,
                  const Environment<dim> &environment, const HydrogenBalance<dim> &balance);

  /// Sets the `formula`, and what the stores carry into the step.
  void begin_step(double step);
  /// Call before the stores accept theirs.
  void accept_step(double step);

  /// As Diffusion::time_error(). `largest_source` is about the most that is made in the run.
  double error(double step, double largest_source) const;
  /// The rates that make up the departure of the stores from their extrapolation, condensed.
  NodalVector departure_rates(double step) const;

  BackwardFormula formula = {0, 0};

private:
  const Discretization<dim> &discretization;
  Stores<dim> &stores;
  const Environment<dim> &environment;
  const HydrogenBalance<dim> &balance;
  double last_step = 0;
  double largest_extrapolation =
      infinity; ///< by which the last step extrapolates to no new maximum
  double last_outflow = 0, older_outflow = 0;
  double total_change = 0; ///< the sum over accepted steps of the integral of |change|

  double extrapolation_without_maximum() const;
  bool extrapolation_overfills_an_exit() const;
  double peak_supply(double step, double largest_source) const;
};

} // namespace Embrittle
