#pragma once

#include <embrittle/discretization/fields.h>
#include <embrittle/discretization/state.h>
#include <embrittle/input/registry.h>
#include <embrittle/solvers/linear_solver.h>

namespace Embrittle {

/// What the constructor of a problem gets. Keep its members, which last for the run, and not
/// itself.
template <int dim>
struct ProblemContext {
  const Parameters &parameters;                  ///< of the case
  const Discretization<dim> &discretization;     ///< still on the coarse mesh
  State<dim> &state;                             ///< takes what must last
  Fields<dim> &fields = discretization.fields(); ///< takes what others may read
};

/// What all problems have in common. A problem sees the others only through their Fields, and
/// through the values that the staggered scheme hands to it.
///
/// The constructor and the virtual functions are called on all ranks. All but is_active() may
/// communicate, and must throw on all ranks or on none: see share_errors(). A step is begin_step(),
/// the solves, and then accept_step() or reject_step(). Change history only in accept_step().
template <int dim>
class Problem : public Plugin<ProblemContext<dim>> {
public:
  /// False if the case does not need this field. It then takes no part in steps: a built-in problem
  /// still gets setup(), and a CoupledProblem nothing. It must be alike on all ranks.
  virtual bool is_active() const = 0;

  /// Called on each new mesh, after the state has moved to it, and after a checkpoint is loaded. It
  /// sizes and computes whatever is not in the State. The first call is on the coarse mesh, before
  /// initialise(), and a mesh may get more than one.
  virtual void setup() = 0;
  /// Checks the places of the case, once the first mesh is made. Throws InputError.
  virtual void check() const = 0;
  /// Sets the state at t = 0, before any load. It is called anew on each mesh that leads to the
  /// first, also in a run that then resumes.
  virtual void initialise() {}
  /// Applies the conditions at `time`, the end of a step of length `step`, both in s. The step is 0
  /// at t = 0, while loads jump, and when an accepted state is computed again. Called again if the
  /// mesh changes within the step, and after check() with no solve to follow.
  virtual void begin_step(double time, double step) = 0;
  /// Makes the solution of the step the accepted state, before its output is written. Also at t =
  /// 0.
  virtual void accept_step() = 0;
  /// Returns to the last accepted state. It may come in the middle of a solve that threw, or with
  /// no step begun, as after a checkpoint is loaded.
  virtual void reject_step() = 0;

  /// Of its unknown, at each node. Not collective.
  unsigned int n_components() const { return system.n_components; }
  /// Of all its linear solves in this run, since it was started or resumed. Not collective.
  const typename LinearSolver<dim>::Statistics &solver_statistics() const {
    return solver.statistics;
  }

protected:
  /// Leaves the `system` without an operator. Not collective.
  Problem(const ProblemContext<dim> &context, const unsigned int n_components)
      : discretization(context.discretization),
        specimen(discretization.specimen), system{discretization, n_components, nullptr},
        solver(context.parameters, system) {}

  const Discretization<dim> &discretization; ///< always that of the current mesh
  const Specimen<dim> &specimen;             ///< for the places that parameters name
  LinearSystem<dim> system;                  ///< set its operator and `is_fixed` before a solve
  LinearSolver<dim> solver;                  ///< of `system`; reset it in setup()
};

} // namespace Embrittle
