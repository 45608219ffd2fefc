#pragma once

#include <embrittle/discretization/state.h>

namespace Embrittle {

/// Nesterov's acceleration of a fixed-point iteration, restarted whenever it moves against the
/// plain step (O'Donoghue and Candes 2015).
///
/// It speeds up both a crack that runs and the approach to equilibrium. As it only pushes on along
/// the plain iteration, it cannot settle on an unstable state, as extrapolation to a root can.
template <int dim>
class Momentum {
public:
  Momentum(const Discretization<dim> &discretization, State<dim> &state);

  /// The next step is a plain one.
  void restart() { n_steps = 0; }

  /// `result` is what a plain step made of `start`. Moves it further on.
  void push(const NodalVector &start, NodalVector &result);
  /// As push(), but with all the inertia that adds at most `reach` at a node. With much more, a
  /// running crack wavers and branches. Returns the share of the last change of the result that it
  /// added.
  double push(const NodalVector &start, NodalVector &result, double reach);

private:
  const Discretization<dim> &discretization;
  NodalVector last_result;
  unsigned int n_steps = 0;

  /// Restarts if the plain step goes against the momentum.
  void watch(const NodalVector &start, const NodalVector &result);
  void add(double inertia, NodalVector &result);
};

} // namespace Embrittle
