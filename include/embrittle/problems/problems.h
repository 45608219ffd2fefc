#pragma once

#include <embrittle/problems/coupled_problem.h>
#include <embrittle/problems/diffusion.h>
#include <embrittle/problems/elasticity.h>
#include <embrittle/problems/phase_field.h>

namespace Embrittle {

/// The specimen, its mesh, and the problems on it. Postprocessors and refinement criteria read the
/// run through it. Only the functions marked as collective communicate.
template <int dim>
class Problems {
public:
  /// For the library: declares those of the specimen and of all registered problems.
  static void declare_parameters(Parameters &parameters);
  /// For the library: makes the coarse mesh and the problems, and sets them up. Collective.
  Problems(const Parameters &parameters, MPI_Comm communicator);

  /// Calls `action` for each problem that the case needs: the coupled ones that are solved once,
  /// then elasticity, phase field and hydrogen, then the iterated ones.
  void for_each_active(const std::function<void(Problem<dim> &)> &action);
  /// For the library: sets the problems up, after the mesh or the state is replaced. Collective.
  void setup();
  /// For the library: Problem::initialise() of each active problem. Collective.
  void initialise();
  /// For the library: checks the places and the conditions at t = 0 on the first mesh. Throws
  /// InputError. Collective.
  void check();
  /// For the library: Problem::accept_step() of each active problem. Collective.
  void accept_step();
  /// For the library: Problem::reject_step() of each active problem. Collective.
  void reject_step();
  /// For the library: the least that the solid models and the coupled problems want. Collective.
  double wanted_step();
  /// For the library: the first CoupledProblem::next_stop().
  double next_stop(double time) const;
  /// For the library: sets that of the hydrogen and of the coupled problems.
  void set_shortest_interest(double time);

  /// For the library: as State::change_mesh(), and then setup(). Collective.
  bool change_mesh(const std::function<bool()> &set_flags);

  /// The named fields of all problems.
  Fields<dim> &fields() const { return discretization.fields(); }

  /// The unknowns of all active fields, on all ranks, hanging and fixed ones included.
  std::uint64_t n_dofs() const;

  const Parameters &parameters;       ///< of the case
  Specimen<dim> specimen;             ///< the mesh and its places
  Discretization<dim> discretization; ///< of the current mesh
  State<dim> state;                   ///< of all parts of the run
  double largest_elastic_energy = 0;  ///< of all accepted steps, in N mm

  /// A coupled problem, and the name that it is registered under.
  struct Coupled {
    std::string name;                             ///< in the Registry
    std::shared_ptr<CoupledProblem<dim>> problem; ///< never null
  };
  std::vector<Coupled> coupled; ///< the active ones, in the order of their stages
  /// The eigenstrain that leaves their initial stress, if they have one.
  std::optional<PointTensors<dim>> initial_eigenstrain;

private:
  std::unique_ptr<Elasticity<dim>> owned_elasticity;
  std::unique_ptr<PhaseField<dim>> owned_phase_field;
  std::unique_ptr<Diffusion<dim>> owned_diffusion;

public:
  /// @name The built-in problems
  /// Each is there even if it is not active. It is of the class that replace_problem() gave, if
  /// any.
  /// @{

  /// For the displacement and the stress.
  Elasticity<dim> &elasticity() { return *owned_elasticity; }
  /// For the crack.
  PhaseField<dim> &phase_field() { return *owned_phase_field; }
  /// For the hydrogen.
  Diffusion<dim> &diffusion() { return *owned_diffusion; }
  /// For the displacement and the stress.
  const Elasticity<dim> &elasticity() const { return *owned_elasticity; }
  /// For the crack.
  const PhaseField<dim> &phase_field() const { return *owned_phase_field; }
  /// For the hydrogen.
  const Diffusion<dim> &diffusion() const { return *owned_diffusion; }
  /// @}

  /// The product of all CoupledProblem::load_factor().
  double load_factor(double time) const;

private:
  std::vector<Coupled> inactive; ///< the State may have their members
  /// In the order in which a step solves them.
  std::vector<Problem<dim> *> all() const;
  void offer_fields();
};

/// Has `Derived` used in place of `Base`, which is Elasticity, PhaseField or Diffusion. Call it on
/// all ranks, before run_program(). If `Derived` has a `declare_parameters()`, that must call the
/// one of `Base`. It does not communicate.
template <template <int> class Base, template <int> class Derived>
void replace_problem() {
  Registry<Base<2>>::template add<Derived<2>>("default", "");
  Registry<Base<3>>::template add<Derived<3>>("default", "");
}

} // namespace Embrittle
