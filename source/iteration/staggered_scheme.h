#pragma once

#include "sweep.h"

namespace Embrittle {

/// Solves one step: it repeats the Sweep until the fields agree on a mesh that resolves them, and
/// does what the monitors ask for.
template <int dim>
class StaggeredScheme {
public:
  /// Is asked after each iteration, and must answer alike on all ranks.
  using MayGoOn = std::function<bool(const Step &)>;

  static void declare_parameters(Parameters &parameters);
  explicit StaggeredScheme(const RunContext<dim> &context);

  /// Returns the step with its result. Throws NoConvergence. Collective.
  Step solve(const Step &planned, const MayGoOn &may_go_on);

  /// @name For checkpoints within a step
  /// @{
  /// Whether solve() is iterating, or was interrupted. The next solve() to the same time goes on.
  bool has_unfinished_step() const { return std::isfinite(unfinished_time); }
  void visit_numbers(const NumberVisitor &visit);
  /// Call when a checkpoint is loaded, before the problems return to their accepted state.
  void keep_unfinished_fields();
  /// @}

  double n_iterations = 0; ///< of all steps, accepted or not

private:
  using Start = typename Sweep<dim>::Start;

  Problems<dim> &problems;
  Adaptivity<dim> &adaptivity;
  dealii::TimerOutput &timer;
  const Scheme scheme;
  const unsigned int max_iterations;
  std::optional<Nesterov<dim>> nesterov;
  std::vector<std::unique_ptr<IterationMonitor<dim>>> monitors;

  Iteration iteration;
  double unfinished_time = infinity;
  double first_damage_change = 0;
  NodalVector unfinished_field, unfinished_displacement; ///< from a checkpoint

  void open(const Step &planned);
  void close();
  Step::Ending iterate(const MayGoOn &may_go_on);
  void start_from(Start start);
  void measure_damage();
  Action review();
  void accelerate();
  void drop_inertia();
  /// Solves accurately, and returns whether that has left the mesh and the contact as they were.
  bool finish();

public:
  Sweep<dim> sweep;
};

} // namespace Embrittle
