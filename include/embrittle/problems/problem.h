#pragma once

#include <embrittle/discretization/fields.h>
#include <embrittle/discretization/state.h>
#include <embrittle/input/registry.h>
#include <embrittle/solvers/linear_solver.h>

namespace Embrittle {

template <int dim>
struct ProblemContext {
  const Parameters &parameters;
  const Discretization<dim> &discretization;
  State<dim> &state;
  Fields<dim> &fields = discretization.fields();
};

/// What all problems have in common. A problem sees the others only through their Fields, and
/// through the values that the staggered scheme hands to it.
template <int dim>
class Problem : public Plugin<ProblemContext<dim>> {
public:
  /// False if the case does not need this field. Only setup() is called then.
  virtual bool is_active() const = 0;

  /// Called on each new mesh, after the state has moved to it.
  virtual void setup() = 0;
  /// Checks the places of the case on the first mesh. Throws InputError.
  virtual void check() const = 0;
  /// Sets the state at t = 0, before any load.
  virtual void initialise() {}
  /// Applies the conditions at `time`. Called again if the mesh changes within the step.
  virtual void begin_step(double time, double step) = 0;
  virtual void accept_step() = 0;
  /// Returns to the last accepted state.
  virtual void reject_step() = 0;

  unsigned int n_components() const { return system.n_components; }
  const typename LinearSolver<dim>::Statistics &solver_statistics() const {
    return solver.statistics;
  }

protected:
  Problem(const ProblemContext<dim> &context, const unsigned int n_components)
      : discretization(context.discretization),
        specimen(discretization.specimen), system{discretization, n_components, nullptr},
        solver(context.parameters, system) {}

  const Discretization<dim> &discretization;
  const Specimen<dim> &specimen;
  LinearSystem<dim> system;
  LinearSolver<dim> solver;
};

} // namespace Embrittle
