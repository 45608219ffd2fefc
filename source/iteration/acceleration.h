#pragma once

#include "momentum.h"
#include <embrittle/problems/problems.h>

namespace Embrittle {

/// Starts a step from the trend of the last one, and gives the phase field momentum. The
/// displacement and the hydrogen move along with it, which leaves their inexact solves little to
/// do.
template <int dim>
class Acceleration {
public:
  explicit Acceleration(Problems<dim> &problems)
      : problems(problems), momentum(problems.discretization, problems.state) {}

  /// Adds to the phase field a share of its `growth` in the last step. False if that is no guide:
  /// if it was below `least`, or the crack jumped. Collective.
  bool guess(const NodalVector &growth, const double share, const double least) {
    const double largest = problems.discretization.nodes().largest_magnitude(growth, 1);
    NodalVector &field = problems.phase_field().field;
    if (largest < least || largest > 2 * reach)
      return false;
    for (std::size_t i = 0; i < field.size(); ++i)
      field[i] += std::min(share, reach / largest) * growth[i];
    problems.phase_field().field_changed();
    return true;
  }

  /// The next iteration is a plain one.
  void restart() { momentum.restart(); }
  /// Only the phase field takes its momentum to a new mesh.
  void follow_new_mesh() { knows_last = false; }

  /// The phase field is what a plain step made of `start`. Collective.
  void push_gently(const NodalVector &start) {
    momentum.push(start, problems.phase_field().field);
    problems.phase_field().field_changed();
    knows_last = false;
  }

  /// As push_gently(), but harder, and with the other fields.
  void push(const NodalVector &start) {
    const double inertia = momentum.push(start, problems.phase_field().field, reach);
    problems.phase_field().field_changed();
    const bool follows = std::exchange(knows_last, true) && inertia > 0;
    const auto to_step = [&](const NodalVector &field, NodalVector &last) {
      for (std::size_t i = 0; i < field.size(); ++i)
        last[i] = inertia * (field[i] - last[i]);
    };

    // Where a crack closes, the displacement may not go that way at all, so it only gets the offer.
    if (Elasticity<dim> &elasticity = problems.elasticity(); elasticity.is_active()) {
      if (follows) {
        to_step(elasticity.displacement, last_displacement);
        elasticity.suggest_step(last_displacement);
      }
      last_displacement = elasticity.displacement;
    }
    for (std::size_t f = 0; f < last_guesses.size() && problems.diffusion().is_active(); ++f) {
      NodalVector &field = *problems.diffusion().first_guesses()[f], &last = last_guesses[f];
      if (!follows)
        last = field;
      for (std::size_t i = 0; i < field.size(); ++i)
        field[i] += inertia * (field[i] - std::exchange(last[i], field[i]));
    }
  }

private:
  /// The most that is added to the phase field at a node.
  static constexpr double reach = 0.2;

  Problems<dim> &problems;
  Momentum<dim> momentum;
  NodalVector last_displacement;
  std::array<NodalVector, 2> last_guesses;
  bool knows_last = false;
};

} // namespace Embrittle
