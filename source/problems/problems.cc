#include <embrittle/problems/material.h>
#include <embrittle/problems/problems.h>

namespace Embrittle {

template <int dim>
void Problems<dim>::declare_parameters(Parameters &parameters) {
  Specimen<dim>::declare_parameters(parameters);
  declare_material_parameters(parameters);
  Registry<Elasticity<dim>>::declare_classes(parameters);
  Registry<PhaseField<dim>>::declare_classes(parameters);
  Registry<Diffusion<dim>>::declare_classes(parameters);
  Discretization<dim>::declare_parameters(parameters);
  LinearSolver<dim>::declare_parameters(parameters);
}

template <int dim>
Problems<dim>::Problems(const Parameters &parameters, MPI_Comm communicator)
    : parameters(parameters), specimen(parameters, communicator, crack_cell_size(parameters)),
      discretization(parameters, specimen), state(discretization) {
  const ProblemContext<dim> context{parameters, discretization, state};
  state.add("largest elastic energy", largest_elastic_energy);
  owned_elasticity = Registry<Elasticity<dim>>::create("default", context);
  owned_phase_field = Registry<PhaseField<dim>>::create("default", context);
  owned_diffusion = Registry<Diffusion<dim>>::create("default", context);
  setup();
}

template <int dim>
void Problems<dim>::setup() {
  for (Problem<dim> *problem : all())
    problem->setup();
}

template <int dim>
std::array<Problem<dim> *, 3> Problems<dim>::all() const {
  return {owned_elasticity.get(), owned_phase_field.get(), owned_diffusion.get()};
}

template <int dim>
void Problems<dim>::for_each_active(const std::function<void(Problem<dim> &)> &action) {
  for (Problem<dim> *problem : all())
    if (problem->is_active())
      action(*problem);
}

template <int dim>
void Problems<dim>::initialise() {
  for_each_active([](Problem<dim> &problem) { problem.initialise(); });
}

template <int dim>
void Problems<dim>::check() {
  for (const Place<dim> &region : specimen.regions_in_use())
    require_not_empty(discretization, region);
  for_each_active([](Problem<dim> &problem) {
    problem.check();
    problem.begin_step(0, 0);
  });
}

template <int dim>
void Problems<dim>::accept_step() {
  for_each_active([](Problem<dim> &problem) { problem.accept_step(); });
  largest_elastic_energy = std::max(largest_elastic_energy, elasticity().elastic_energy);
}

template <int dim>
bool Problems<dim>::change_mesh(const std::function<bool()> &set_flags) {
  if (!state.change_mesh(specimen.mesh, set_flags))
    return false;
  setup();
  return true;
}

template <int dim>
std::uint64_t Problems<dim>::n_dofs() const {
  std::uint64_t n_components = 0;
  for (const Problem<dim> *problem : all())
    n_components += problem->is_active() ? problem->n_components() : 0;
  return n_components * discretization.nodes().n_global;
}

template class Problems<2>;
template class Problems<3>;
} // namespace Embrittle
