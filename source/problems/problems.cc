#include <embrittle/discretization/places.h>
#include <embrittle/problems/material.h>
#include <embrittle/problems/problems.h>

#include "discretization/regions_by_cell.h"
#include "discretization/tensor_fields.h"
#include "effects.h"

namespace Embrittle {

template <int dim>
void Problems<dim>::declare_parameters(Parameters &parameters) {
  Specimen<dim>::declare_parameters(parameters);
  declare_material_parameters(parameters);
  Registry<Elasticity<dim>>::declare_classes(parameters);
  Registry<PhaseField<dim>>::declare_classes(parameters);
  Registry<Diffusion<dim>>::declare_classes(parameters);
  Registry<CoupledProblem<dim>>::declare_classes(parameters);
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
  offer_fields();
  for (const std::string &name : Registry<CoupledProblem<dim>>::names()) {
    std::shared_ptr<CoupledProblem<dim>> problem =
        Registry<CoupledProblem<dim>>::create(name, context);
    (problem->is_active() ? coupled : inactive).push_back({name, problem});
  }
  std::stable_sort(coupled.begin(), coupled.end(), [](const Coupled &a, const Coupled &b) {
    return a.problem->stage() < b.problem->stage();
  });
  for (const Coupled &each : coupled)
    each.problem->meet(*this);
  setup();
  elasticity().expects_eigenstrain = Effects<dim>::eigenstrain(*this).has_value();
  if (!diffusion().is_active() && Effects<dim>::hydrogen_source(*this)) {
    diffusion().activate(context);
    setup();
  }
}

template <int dim>
void Problems<dim>::offer_fields() {
  const std::size_t n_earlier = fields().all().size();
  const auto &stores = diffusion().stores.all;
  fields().offer("displacement", Layout::nodes, elasticity().displacement, dim).unit = "mm";
  fields().offer("phase_field", Layout::nodes, phase_field().field);
  fields().offer("concentration", Layout::cell_nodes, diffusion().concentration()).unit = "wt ppm";
  for (auto trap = stores.begin() + 1; trap != stores.end(); ++trap)
    fields().offer("trapped_in_" + trap->name, Layout::cell_nodes, trap->amount).unit = "wt ppm";
  fields().offer_computed("coverage", Layout::cell_nodes, [&] { return diffusion().coverage(); });
  for (int s = 0; s < n_strain_components<dim>; ++s)
    offer_component(fields(), "stress", s, elasticity().stress[s]).unit = "MPa";
  const auto hydrostatic_stress = [&] { return elasticity().hydrostatic_stress(); };
  fields().offer_computed("hydrostatic_stress", Layout::points, hydrostatic_stress).unit = "MPa";
  // Their columns in statistics.csv are made one by one.
  for (auto field = std::next(fields().all().begin(), n_earlier); field != fields().all().end();
       ++field)
    fields()[field->name].shown = Shown::in_files;

  const auto total_hydrogen = [&] {
    CellNodeVector total(discretization.n_cell_nodes());
    for (const auto &store : diffusion().stores.all)
      std::transform(total.begin(), total.end(), store.amount.begin(), total.begin(),
                     std::plus<>());
    return total;
  };
  fields().offer_computed("total_hydrogen", Layout::cell_nodes, total_hydrogen).shown =
      Shown::nowhere;
  fields().offer("degradation", Layout::points, phase_field().degradation).shown = Shown::nowhere;
  fields().offer("_severed", Layout::points, phase_field().severed).shown = Shown::nowhere;
  fields().offer("_void", Layout::points, phase_field().voids).shown = Shown::nowhere;
  fields().offer("driving_energy", Layout::points, elasticity().driving_energy).shown =
      Shown::nowhere;
}

template <int dim>
void Problems<dim>::setup() {
  for (Problem<dim> *problem : all())
    problem->setup();
  initial_eigenstrain = Effects<dim>::initial_stress(*this);
  if (!initial_eigenstrain)
    return;
  if (const auto held = Effects<dim>::held_stress(*this))
    elasticity().hold_stress(*held);
  initial_eigenstrain = elasticity().strain_under(*initial_eigenstrain);
  for (PointVector &component : *initial_eigenstrain)
    std::transform(component.begin(), component.end(), component.begin(), std::negate<>());
}

template <int dim>
std::vector<Problem<dim> *> Problems<dim>::all() const {
  std::vector<Problem<dim> *> list = {owned_elasticity.get(), owned_phase_field.get(),
                                      owned_diffusion.get()};
  for (const auto &[name, problem] : coupled)
    list.insert(list.end() - (problem->stage() == Stage::iterated ? 0 : 3), problem.get());
  return list;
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
  const std::vector<bool> has_cells = regions_in_use_by_cell(discretization).has_cells;
  std::vector<int> is_met(has_cells.begin(), has_cells.end());
  dealii::Utilities::MPI::max(is_met, specimen.communicator, is_met);
  for (std::size_t r = 0; r < is_met.size(); ++r)
    if (is_met[r] == 0)
      require_not_empty(discretization, specimen.regions_in_use()[r]);
  for_each_active([](Problem<dim> &problem) {
    problem.check();
    problem.begin_step(0, 0);
  });
  // An eigenstrain is a load, which needs supports as any other does.
  if (elasticity().expects_eigenstrain && !elasticity().is_active())
    elasticity().check();
}

template <int dim>
double Problems<dim>::load_factor(const double time) const {
  double factor = 1;
  for (const Coupled &each : coupled)
    factor *= each.problem->load_factor(time);
  return factor;
}

template <int dim>
void Problems<dim>::accept_step() {
  for_each_active([](Problem<dim> &problem) { problem.accept_step(); });
  largest_elastic_energy = std::max(largest_elastic_energy, elasticity().elastic_energy);
}

template <int dim>
void Problems<dim>::reject_step() {
  for_each_active([](Problem<dim> &problem) { problem.reject_step(); });
}

template <int dim>
double Problems<dim>::wanted_step() {
  double least = elasticity().is_active() ? elasticity().wanted_step() : infinity;
  for (const Coupled &each : coupled)
    least = std::min(least, each.problem->wanted_step());
  return dealii::Utilities::MPI::min(least, specimen.communicator);
}

template <int dim>
double Problems<dim>::next_stop(const double time) const {
  double first = infinity;
  for (const Coupled &each : coupled)
    first = std::min(first, each.problem->next_stop(time));
  return first;
}

template <int dim>
void Problems<dim>::set_shortest_interest(const double time) {
  diffusion().shortest_interest = time;
  for (const Coupled &each : coupled)
    each.problem->shortest_interest = time;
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
