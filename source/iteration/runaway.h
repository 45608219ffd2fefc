#pragma once

#include <embrittle/problems/problems.h>

namespace Embrittle {

/// What Runaway has found in a step so far.
struct RunawayTrial {
  double widening = 1;
  bool is_allowed = true, has_run_far = false, has_skipped_refinement = false;
  unsigned int n_calls = 0;
  double start_area = 0, toughest = 0;
};

/// Finds out quickly whether a crack that runs under a force will stop.
///
/// Far from its start a crack obeys Griffith's criterion whatever the length scale, so that scale
/// is doubled as the crack lengthens, and the cost grows only with the logarithm of the distance.
/// While it runs headlong, the cells ahead are not split either: large ones only make it tougher.
/// If it stops or meets tougher material, the step is done again at the true length scale.
template <int dim>
class Runaway {
public:
  /// At the start of a step, or where it goes on.
  Runaway(Problems<dim> &problems, RunawayTrial &trial) : problems(problems), trial(trial) {
    problems.phase_field().widen(trial.widening);
  }
  Runaway(const Runaway &) = delete;
  Runaway &operator=(const Runaway &) = delete;
  ~Runaway() { problems.phase_field().widen(1); }

  /// Call in each iteration in which a crack runs. False if the trial must be given up.
  bool follow();
  /// Whether the mesh may stay as it is after an iteration that changed the phase field this much.
  bool skips_refinement(double change);
  /// Returns to the true length scale, for the rest of the step.
  void give_up();
  /// If so, the fields are no solution of the case.
  bool is_on_trial() const { return is_widened() || trial.has_skipped_refinement; }

private:
  Problems<dim> &problems;
  RunawayTrial &trial;

  bool is_widened() const { return trial.widening > 1; }
  double distance_run() const;
  bool may_widen() const;
};

/// Whether a crack that runs in a plastic body has left a ligament that only hardening holds, at
/// strains of a half. Collective.
template <int dim>
bool is_torn_through(const Problems<dim> &problems);

} // namespace Embrittle
