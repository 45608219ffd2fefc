#pragma once

#include <embrittle/iteration/iteration_monitor.h>

#include "predictor.h"

namespace Embrittle {

/// The choice of "Solver/Scheme".
enum class Scheme { accelerated, plain, single_pass };

/// One staggered iteration: it solves the displacement, the hydrogen, the coupled problems and the
/// phase field in turn, and hands each what the others have found. The solves are inexact. All
/// functions are collective, and may throw NoConvergence.
template <int dim>
class Sweep {
public:
  /// What an iteration starts from.
  enum class Start { accepted_state, new_mesh, last_iteration };

  Sweep(const RunContext<dim> &context, Scheme scheme);

  /// Solves the problems that need no iteration, and applies the boundary conditions of the others.
  void begin(double time, double duration, Start from);
  void run(Iteration &iteration);
  /// Solves accurately, once the iteration has converged.
  void finish(const Iteration &iteration);
  /// After a rejected step, brings back the stresses of the accepted one, which ended at `time`.
  void recall_accepted_state(double time);

  Predictor<dim> predictor;

private:
  /// By how much the solves of an iteration cut their errors.
  struct Reductions {
    double displacement, transport, phase_field;
  };
  /// A poor first answer could do damage that the iteration would not undo.
  static constexpr Reductions from_afar = {0, 2e-4, 0.01};
  static constexpr Reductions from_a_guess = {0.2, 0.02, 0.05};
  /// Later solves need only keep up with the iteration, and less so if they have inertia too.
  static constexpr Reductions when_plain = {0.2, 0.2, 0.1};
  static constexpr Reductions with_inertia = {0.5, 0.2, 0.2};
  /// The relative error of the fields within the iteration, and of those that a step reports.
  static constexpr double inner_accuracy = 1e-4, final_accuracy = 1e-8;

  Problems<dim> &problems;
  Elasticity<dim> &elasticity;
  PhaseField<dim> &phase_field;
  dealii::TimerOutput &timer;
  const Scheme scheme;
  const double tolerance;
  /// Whether something beside the phase field may act back on the displacement.
  const bool has_feedback;
  const bool is_whole_step; ///< a step is one sweep of accurate solves
  Start start = Start::accepted_state;
  double last_change = 0; ///< of the displacement, in the last iteration that went on from another

  /// Returns whether the predictor was used.
  bool solve_displacement(Iteration &iteration, double reduction, bool may_predict);
  /// Solves the hydrogen and the iterated problems, and returns the largest change of those.
  double solve_transport(double reduction, double accuracy);
  double solve_coupled(const typename Problems<dim>::Coupled &coupled,
                       typename CoupledProblem<dim>::Accuracy accuracy);
  void drive_phase_field();
  void solve_phase_field(Iteration &iteration, double reduction);
};

} // namespace Embrittle
