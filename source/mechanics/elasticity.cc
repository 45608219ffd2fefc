#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/problems/elasticity.h>
#include <embrittle/problems/material.h>

#include "discretization/reduction.h"
#include "discretization/stress_forces.h"
#include "crack_damping.h"
#include "elasticity_at_points.templates.h"
#include "elasticity_contact.templates.h"
#include "elasticity_newton.templates.h"
#include "loads/holding_forces.h"
#include "materials/plane_modulus.h"

#include <boost/scope_exit.hpp>

namespace Embrittle {
using namespace dealii;

template <int dim>
void Elasticity<dim>::declare_parameters(Parameters &parameters) {
  SolidRegions<dim>::declare_parameters(parameters);
  DamagedSolid<dim>::declare_parameters(parameters);
  declare_contact(parameters);
  Supports<dim>::declare_parameters(parameters);
  AppliedForces<dim>::declare_parameters(parameters);
  LoadGauge<dim>::declare_parameters(parameters);
}

template <int dim>
Elasticity<dim>::Elasticity(const ProblemContext<dim> &context)
    : Problem<dim>(context, dim),
      young_modulus(
          required_by_region(context.parameters, this->specimen, "Material/Young modulus")),
      poisson_ratio(
          required_by_region(context.parameters, this->specimen, "Material/Poisson ratio")),
      solid(context.parameters, can_break(context.parameters),
            this->specimen.kinematics == Kinematics::plane_stress),
      supports(context.parameters, context.discretization),
      forces(context.parameters, context.discretization),
      gauge(context.parameters, context.discretization, supports, forces) {
  context.state.add_iterate(State<dim>::Kind::nodal, displacement, dim);
  context.state.add("displacement", State<dim>::Kind::nodal, accepted_displacement, dim);
  if (SolidRegions<dim>::are_needed(context.parameters))
    solids = std::make_shared<SolidRegions<dim>>(context, *this, solid.has_tension_split());
  if (solids && solids->is_plastic) {
    flow = std::make_shared<FlowSteps<dim>>(context);
    if (this->specimen.kinematics != Kinematics::plane_stress)
      projection =
          std::make_shared<DilatationProjection<dim>>(context.discretization, context.state);
    context.fields.offer("plastic_work_density", Layout::points, plastic_work_density).shown =
        Shown::in_files;
    context.fields["plastic_work_density"].unit = "MPa";
    context.fields.offer("stored_energy_density", Layout::points, energy_density).shown =
        Shown::nowhere;
  }
  holding = std::make_shared<HoldingForces<dim>>(context.discretization);
  context.state.add("share of the residual stress that is held", holding->accepted_share);
  prepare_contact(context);
  if (!solid.is_linear() || closure)
    damping = std::make_shared<CrackDamping<dim>>(context.discretization);
  constexpr int size = n_strain_components<dim>;
  stiffness.entries.resize(is_hookean() ? 0 : size * (size + 1) / 2);
  this->system.field_operator =
      projection
          ? make_projected_operator(context.discretization, stiffness, inverse_radius, *projection)
          : make_elastic_operator(context.discretization, stiffness, inverse_radius);
}

template <int dim>
void Elasticity<dim>::setup() {
  const Discretization<dim> &discretization = this->discretization;
  const std::size_t n = discretization.n_points();
  update_moduli();
  for (PointVector *values : {&driving_energy, &energy_density, &hoop_strain})
    values->assign(n, 0);
  for (PointVector &component : stress)
    component.assign(n, 0);
  for (PointVector &entry : stiffness.entries)
    entry.resize(n);
  for (PointVector &component : eigenstrain)
    component.assign(has_eigenstrain ? n : 0, 0);
  stiffness.lambda.resize(is_hookean() ? n : 0);
  stiffness.mu.resize(is_hookean() ? n : 0);
  driving_work.assign(solids ? n : 0, 0);
  plastic_work_density.assign(flow ? n : 0, 0);
  if (projection)
    projection->setup();
  if (solids)
    solids->setup();
  inverse_radius.resize(this->specimen.kinematics == Kinematics::axisymmetric ? n : 0);
  for (std::size_t p = 0; p < inverse_radius.size(); ++p)
    inverse_radius[p] = 1 / discretization.points[p][0];

  if (slit_contact)
    slit_contact->setup(mu);
  if (closure)
    closure->forget_cells();
  supports.setup();
  forces.setup();
  gauge.setup();
  this->system.is_fixed = supports.is_fixed();
  this->system.fixed_means = supports.pin_weights;
  this->solver.reset();
  residual.assign(this->system.size(), 0);
  update_strain();
}

template <int dim>
void Elasticity<dim>::check() const {
  forces.check();
  gauge.check();
  supports.check();
}

template <int dim>
void Elasticity<dim>::initialise() {
  if (solids)
    solids->initialise();
}

template <int dim>
void Elasticity<dim>::begin_step(const double time, const double step) {
  if (solids)
    solids->begin_step(time, step);
  has_suggestion = false;
  follow_fields();
  if (closure) {
    closure->forget_cells();
    looks_for_shut_cells = true;
    plastic_strain = solids ? solids->plastic_strain() : std::nullopt;
  }
  load_time = time;
  forces.set_time(time);
  if (flow)
    flow->begin(supports, time, step, accepted_displacement, displacement);
  else
    move_supports();
  update_strain();
}

/// What other loads have displaced would be blown up where the supports pass near zero, and the
/// nodes within a crack bear too little for a solve to bring them back.
template <int dim>
void Elasticity<dim>::move_supports() {
  if (has_eigenstrain || has_external_force())
    supports.impose_unscaled(load_time, displacement);
  else
    supports.impose(load_time, displacement);
}

template <int dim>
void Elasticity<dim>::accept_step() {
  if (flow)
    flow->accept(accepted_displacement, displacement, plastic_work);
  if (projection) {
    PointVector thirds(hoop_strain.size());
    for (std::size_t p = 0; p < thirds.size(); ++p)
      thirds[p] = trace_of(mechanical_strain_at(p)) / 3;
    projection->remember(thirds, plastic_work_density, energy_density);
  }
  accepted_displacement = displacement;
  holding->accepted_share = holding->share;
  largest_energy = std::max(largest_energy, elastic_energy);
  release_contact();
  if (solids)
    solids->accept_step();
}

template <int dim>
void Elasticity<dim>::reject_step() {
  displacement = accepted_displacement;
  holding->share = holding->accepted_share;
  if (solids)
    solids->reject_step();
}

template <int dim>
double Elasticity<dim>::wanted_step() {
  return solids ? solids->wanted_step() : infinity;
}

template <int dim>
double Elasticity<dim>::step_for_flow() const {
  return flow ? flow->wanted_step(accepted_displacement, displacement, solids->step_error,
                                  elastic_energy, plastic_work)
              : infinity;
}

template <int dim>
std::optional<double> Elasticity<dim>::tangent_error() const {
  return solids ? solids->largest_tangent_error : std::nullopt;
}

template <int dim>
void Elasticity<dim>::update_residual() {
  std::fill(residual.begin(), residual.end(), 0.0);
  const PointVector shifts = projection ? projection->shifts(hydrostatic_stress()) : PointVector();
  add_forces_of_stress<dim>(this->discretization, stress, shifts, flux, residual);
  if (slit_contact && slit_contact->is_on != 0)
    slit_contact->add_forces(residual);
  this->discretization.nodes().condense(residual, dim);
  for (std::size_t i = 0; i < residual.size(); ++i)
    residual[i] = forces.at_nodes[i] - residual[i];
}

template <int dim>
void Elasticity<dim>::hold_stress(const PointTensors<dim> &held) {
  holding->hold(held, supports.is_fixed());
  forces.holding = holding;
}

template <int dim>
bool Elasticity<dim>::holds_unbalanced_stress() const {
  return holding->is_a_load();
}

template <int dim>
double Elasticity<dim>::reach_of_held_stress() const {
  return holding->is_a_load()
             ? holding->largest_stress / (2 * largest_mu) * this->specimen.longest_extent()
             : 0;
}

template <int dim>
double Elasticity<dim>::rounding_energy() const {
  const double largest = this->discretization.nodes().largest_magnitude(displacement, dim);
  return 1e-12 * largest_mu * largest * largest * this->specimen.multiplicity() *
             std::pow(this->specimen.longest_extent(), dim - 2) +
         1e-8 * (eigenstrain_energy + (solids ? solids->strain_energy : 0)) + idle_energy +
         1e-10 * largest_energy;
}

template <int dim>
void Elasticity<dim>::take_stress_as_it_is(const PointVector &degradation) {
  update_strain();
  update_stress(degradation, false);
  update_residual();
}

template <int dim>
void Elasticity<dim>::solve_aside(const PointVector &degradation,
                                  const std::function<void()> &solves) {
  const auto results = [&] {
    return std::tie(displacement, stress, driving_energy, driving_work, energy_density,
                    plastic_work_density, elastic_energy, plastic_work, residual);
  };
  const auto before =
      std::apply([](const auto &...all) { return std::make_tuple(all...); }, results());
  const auto trial = solids ? solids->trial : typename SolidRegions<dim>::Trial();
  const auto shut = closure ? std::make_unique<CrackClosure<dim>>(*closure) : nullptr;
  const double touches = slit_contact ? slit_contact->is_on : 0;
  this->solver.reset();
  solves();
  this->solver.reset();
  results() = before;
  if (shut)
    *closure = *shut;
  if (slit_contact) {
    slit_contact->is_on = touches;
    slit_contact->compress(displacement);
  }
  if (solids)
    solids->restore(trial);
  forces.follow_damage(degradation);
  update_strain();
}

template <int dim>
double Elasticity<dim>::force_if_elastic(const PointVector &assumed,
                                         const PointVector &degradation) {
  double result = 0;
  solve_aside(degradation, [&] {
    if (solids)
      solids->trial.is_elastic = true;
    solve(assumed, 1e-4);
    result = force();
  });
  return result;
}

template <int dim>
double Elasticity<dim>::largest_force_on(const NodalVector &marks, const unsigned int axis) const {
  NodalVector borne(residual.size());
  for (std::size_t i = axis; i < borne.size(); i += dim)
    borne[i] = marks[i / dim] * (forces.at_nodes[i] - residual[i]);
  return this->discretization.nodes().largest_magnitude(borne, dim);
}

template <int dim>
double Elasticity<dim>::stiffness_at_gauge(const PointVector &assumed) {
  const NodeSpace &nodes = this->discretization.nodes();
  NodalVector motion = gauge.held_entries(), product, rest;
  if (gauge.is_empty() || nodes.largest_magnitude(motion, dim) == 0)
    return 0;
  Stiffness elastic = {lambda, mu, {}};
  for (std::size_t p = 0; p < assumed.size(); ++p) {
    elastic.lambda[p] = assumed[p] * in_plane_lambda(this->specimen.kinematics, lambda[p], mu[p]);
    elastic.mu[p] *= assumed[p];
  }
  spell_out_tangent<dim>(!stiffness.entries.empty(), elastic);
  std::swap(stiffness, elastic);
  const auto contact = std::exchange(this->system.symmetric_term, nullptr);
  BOOST_SCOPE_EXIT_ALL(&) {
    std::swap(stiffness, elastic);
    this->system.symmetric_term = contact;
    this->solver.reset();
  };

  this->solver.reset();
  this->system.apply(motion, product);
  this->solver.solve(product, rest, {1e-6});
  std::transform(motion.begin(), motion.end(), rest.begin(), motion.begin(), std::minus<>());
  this->system.apply(motion, product);
  return nodes.dot(motion, product, dim);
}

template <int dim>
std::array<PointVector, 2> Elasticity<dim>::under_reversed_loads(const PointVector &degradation,
                                                                 NodalVector &reversed) {
  const auto [energy, tensors] = under_load_factor(-load_factor(), degradation, reversed);
  return {energy, mean_normal_component<dim>(tensors)};
}

template <int dim>
std::pair<PointVector, PointTensors<dim>>
Elasticity<dim>::under_load_factor(const double factor, const PointVector &degradation,
                                   NodalVector &scaled) {
  const auto load_by = [&](const double wanted) {
    set_load_factor(wanted);
    forces.set_time(load_time);
  };
  const double own_factor = load_factor();
  std::pair<PointVector, PointTensors<dim>> result;
  solve_aside(degradation, [&] {
    load_by(factor);
    displacement = scaled;
    move_supports();
    update_strain();
    if (closure)
      closure->forget_cells();
    if (factor < 0)
      expect_contact();
    solve(degradation, 1e-4);
    result = {driving_energy, stress};
    scaled = displacement;
    load_by(own_factor);
  });
  return result;
}

template <int dim>
std::optional<double> Elasticity<dim>::given_force(const double time, const double factor) const {
  AppliedForces<dim> then = forces;
  then.load_factor = factor;
  then.set_time(time);
  return gauge.given_force(then);
}

template <int dim>
PointVector Elasticity<dim>::hydrostatic_stress() const {
  return mean_normal_component<dim>(stress);
}

template class Elasticity<2>;
template class Elasticity<3>;

namespace {
EMBRITTLE_REGISTER_TEMPLATE(Elasticity, Elasticity, "default", "")
} // namespace
} // namespace Embrittle
