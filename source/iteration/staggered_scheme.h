#pragma once

#include "momentum.h"
#include "refinement/adaptivity.h"

#include <deal.II/base/timer.h>

namespace Embrittle {

template <int dim>
class Acceleration;
struct StepInHand;

/// Solves one step: displacement, hydrogen, coupled problems and phase field in turn, until they
/// agree on a mesh that resolves them.
template <int dim>
class StaggeredScheme {
public:
  struct Result;
  /// When to give a step up before it has converged.
  struct Limits {
    double damage_change = infinity;
    bool stop_when_crack_runs = false;
    /// Asked after each iteration. If it says so, the step ends with `too_much_damage`.
    std::function<bool(const Result &)> is_lost = nullptr;
  };

  struct Result {
    enum class Ending {
      converged,
      too_much_damage,
      crack_runs,
      no_equilibrium,
      interrupted,
      collapse
    };
    Ending ending = Ending::converged;
    unsigned int n_iterations = 0;
    double damage_change = 0; ///< the largest rise of the phase field
    bool crack_ran = false;   ///< the iteration carried the damage far past its first answer
    double elastic_force = 0; ///< before the step did any damage; NaN if that is not known
  };

  static void declare_parameters(Parameters &parameters);
  StaggeredScheme(Problems<dim> &problems, Adaptivity<dim> &adaptivity, dealii::TimerOutput &timer);

  /// Throws NoConvergence. `may_go_on` is asked after each iteration, and must answer alike on all
  /// ranks.
  Result solve(double time, double step, const Limits &limits,
               const std::function<bool(const Result &)> &may_go_on);

  /// After a rejected step, brings back the stresses of the accepted one, which ended at `time`.
  void recall_accepted_state(double time);

  /// Call before a step of this length is accepted. The next one starts from its trend, unless the
  /// length is given as zero.
  void remember_growth(double step);

  /// @name For checkpoints within a step
  /// @{
  /// Whether solve() is iterating, or was interrupted. The next solve() to the same time goes on.
  bool has_unfinished_step() const;
  void visit_numbers(const NumberVisitor &visit);
  /// Call when a checkpoint is loaded, before the problems return to their accepted state.
  void keep_unfinished_fields();
  /// @}

  double n_iterations = 0; ///< of all steps, accepted or not
  /// After a step without equilibrium: the phase field before the displacement got out of hand.
  NodalVector runaway_crack;
  NodalVector growth; ///< of the phase field, in the last accepted step

private:
  Problems<dim> &problems;
  Adaptivity<dim> &adaptivity;
  dealii::TimerOutput &timer;
  const bool is_single_pass;
  const double tolerance;
  const unsigned int max_iterations;
  /// Whether something beside the phase field may act back on the displacement.
  const bool has_feedback;
  std::shared_ptr<Acceleration<dim>> acceleration;
  std::shared_ptr<StepInHand> in_hand;

  NodalVector iterate;  ///< the phase field that the current iteration started from
  double last_step = 0; ///< in which `growth` came about

  NodalVector growth_in_step() const;
  void begin(double time, double step);
  /// Whether a step is one sweep of accurate solves.
  bool is_one_sweep() const;
  void hand_to_elasticity();
  void hand_toughness_to_phase_field();
  void drive_phase_field();
  void hand_to_diffusion();
  double solve_coupled(const std::string &name, CoupledProblem<dim> &problem,
                       typename CoupledProblem<dim>::Accuracy accuracy);
  /// Solves the hydrogen and the iterated problems, and returns the largest change of those.
  double solve_transport(double reduction, double accuracy);
  /// How far an iteration moved each field.
  struct Change {
    double displacement = 0, phase_field = 0, coupled = 0;
    double softening = 0; ///< of the square root of the degradation
  };
  /// What an iteration starts from.
  enum class Start { last_step, new_mesh, last_iteration };
  /// `last_change` is that of the displacement in the iteration before.
  Change sweep(Start start, double step, double last_change);
  void improve_phase_field(double reduction, Change &change);
  /// Call after each iteration under a force.
  bool has_lost_equilibrium(bool keeps_crack);
  /// Call after each iteration. Sets what `result` says of the damage, and the ending it implies.
  void judge_damage(const Limits &limits, bool keeps_crack, Result &result);
  void finish(double damage_change);
  Result converge(double time, double step, const Limits &limits,
                  const std::function<bool(const Result &)> &may_go_on);
  bool follow_crack();
};

} // namespace Embrittle
