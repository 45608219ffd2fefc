#pragma once

#include <embrittle/problems/coupled_problem.h>
#include <embrittle/problems/diffusion.h>
#include <embrittle/problems/elasticity.h>
#include <embrittle/problems/phase_field.h>

namespace Embrittle {

/// The specimen, its mesh, and the problems on it.
template <int dim>
class Problems {
public:
  static void declare_parameters(Parameters &parameters);
  Problems(const Parameters &parameters, MPI_Comm communicator);

  /// Calls `action` for each problem that the case needs.
  void for_each_active(const std::function<void(Problem<dim> &)> &action);
  /// After the mesh or the state has been replaced.
  void setup();
  void initialise();
  /// Checks the places and the conditions at t = 0 on the first mesh. Throws InputError.
  void check();
  void accept_step();

  /// As State::change_mesh(), and sets the problems up on the new mesh.
  bool change_mesh(const std::function<bool()> &set_flags);

  /// The named fields of all problems.
  Fields<dim> &fields() const { return discretization.fields(); }

  /// The unknowns of all active fields.
  std::uint64_t n_dofs() const;

  const Parameters &parameters;
  Specimen<dim> specimen;
  Discretization<dim> discretization;
  State<dim> state;
  double largest_elastic_energy = 0; ///< of all accepted steps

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
  Elasticity<dim> &elasticity() { return *owned_elasticity; }
  PhaseField<dim> &phase_field() { return *owned_phase_field; }
  Diffusion<dim> &diffusion() { return *owned_diffusion; }
  const Elasticity<dim> &elasticity() const { return *owned_elasticity; }
  const PhaseField<dim> &phase_field() const { return *owned_phase_field; }
  const Diffusion<dim> &diffusion() const { return *owned_diffusion; }

private:
  std::vector<Coupled> inactive; ///< the State may have their members
  /// In the order in which a step solves them.
  std::vector<Problem<dim> *> all() const;
  void offer_fields();
};

/// Has `Derived` used in place of the problem class `Base`. Call it before run_program().
template <template <int> class Base, template <int> class Derived>
void replace_problem() {
  Registry<Base<2>>::template add<Derived<2>>("default", "");
  Registry<Base<3>>::template add<Derived<3>>("default", "");
}

} // namespace Embrittle
