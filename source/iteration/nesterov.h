#pragma once

#include <embrittle/problems/problems.h>

namespace Embrittle {

/// The most that an extrapolation adds to the phase field at a node. With much more, a running
/// crack wavers and branches.
constexpr double extrapolation_reach = 0.2;

/// Nesterov's acceleration of the phase field, restarted whenever it moves against the plain
/// iteration (O'Donoghue and Candes 2015). Collective.
///
/// It speeds up both a crack that runs and the approach to equilibrium. As it only pushes on along
/// the plain iteration, it cannot settle on an unstable state, as extrapolation to a root can.
template <int dim>
class Nesterov {
public:
  explicit Nesterov(Problems<dim> &problems);

  /// The next iteration is a plain one.
  void restart() { n_steps = 0; }
  /// Only the phase field takes its inertia to a new mesh.
  void forget_other_fields() { knows_others = false; }

  /// Moves the phase field on, which a plain iteration has made of `start`. Before there is a
  /// crack, damage may be unstable, and gets less inertia so that this has time to show.
  void extrapolate(const NodalVector &start, bool has_crack);

private:
  Problems<dim> &problems;
  NodalVector last_field, last_displacement;
  std::array<NodalVector, 2> last_guesses; ///< of the hydrogen
  unsigned int n_steps = 0;
  bool knows_others = false;

  /// Moves the displacement and the hydrogen along, which leaves their inexact solves little to do.
  void extrapolate_others(double inertia);
};

} // namespace Embrittle
