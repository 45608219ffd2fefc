#pragma once

#include <embrittle/base/number_visitor.h>

#include "materials/damage_levels.h"
#include "runaway.h"

namespace Embrittle {

/// How far the iteration of a step has got. With the phase field and the displacement, it is what a
/// checkpoint needs to go on from there.
struct StepInHand {
  double time = infinity; ///< that the step ends at; infinite between steps
  unsigned int n_iterations = 0;
  double elastic_force = infinity; ///< until it is known
  double first_damage_change = 0, first_displacement = 0;
  /// One stall may be a swing of the momentum. After two the iteration is plain, and damage may
  /// only rise, so that it must come to rest.
  unsigned int n_stalls = 0;
  bool may_disturb = true, is_disturbed = false; ///< where the material softens evenly
  bool keeps_cracks = false;
  RunawayTrial trial;

  double most_damage = 0;                ///< the largest phase field
  NodalVector phase_field, displacement; ///< from a checkpoint, until the step goes on

  /// Until then damage may be unstable, and short cuts would leave that no time to show.
  bool has_crack() const { return most_damage > Damage::core; }

  void visit_numbers(const NumberVisitor &visit) {
    const auto number = [&](const std::string &name, auto &value) {
      visit_as_double(visit, "unfinished " + name, value);
    };
    number("time", time);
    number("iterations", n_iterations);
    number("elastic force", elastic_force);
    number("first damage", first_damage_change);
    number("first displacement", first_displacement);
    number("stalls", n_stalls);
    number("may disturb", may_disturb);
    number("is disturbed", is_disturbed);
    number("keeps cracks", keeps_cracks);
    number("widening", trial.widening);
    number("may widen", trial.is_allowed);
    number("calls to widen", trial.n_calls);
    number("has run far", trial.has_run_far);
    number("skipped refinement", trial.has_skipped_refinement);
    number("start area", trial.start_area);
    number("toughest", trial.toughest);
  }
};

} // namespace Embrittle
