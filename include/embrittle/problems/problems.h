#pragma once

#include <embrittle/problems/diffusion.h>
#include <embrittle/problems/elasticity.h>
#include <embrittle/problems/phase_field.h>

namespace Embrittle {

/// The specimen, its mesh, and the three problems on it.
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

  /// The unknowns of all active fields.
  std::uint64_t n_dofs() const;

  const Parameters &parameters;
  Specimen<dim> specimen;
  Discretization<dim> discretization;
  State<dim> state;
  double largest_elastic_energy = 0; ///< of all accepted steps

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
  std::array<Problem<dim> *, 3> all() const;
};

/// Has `Derived` used in place of the problem class `Base`. Call it before run_program().
template <template <int> class Base, template <int> class Derived>
void replace_problem() {
  Registry<Base<2>>::template add<Derived<2>>("default", "");
  Registry<Base<3>>::template add<Derived<3>>("default", "");
}

} // namespace Embrittle
