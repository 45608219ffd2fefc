#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/problems/elasticity.h>
#include <embrittle/problems/material.h>

#include "../discretization/reduction.h"
#include "crack_damping.h"
#include "elasticity_at_points.templates.h"
#include "flow_steps.h"

namespace Embrittle {
using namespace dealii;

template <int dim>
void Elasticity<dim>::declare_parameters(Parameters &parameters) {
  SolidRegions<dim>::declare_parameters(parameters);
  DamagedSolid<dim>::declare_parameters(parameters);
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
    solids = std::make_shared<SolidRegions<dim>>(context, *this);
  if (solids && solids->is_plastic) {
    flow = std::make_shared<FlowSteps<dim>>(context);
    if (this->specimen.kinematics != Kinematics::plane_stress)
      projection = std::make_shared<DilatationProjection<dim>>(context.discretization, context.state);
    context.fields.offer("plastic_work_density", Layout::points, plastic_work_density).shown =
        Shown::in_files;
    context.fields.offer("stored_energy_density", Layout::points, energy_density).shown =
        Shown::nowhere;
  }
  if (!solid.is_linear())
    damping = std::make_shared<CrackDamping<dim>>(context.discretization);
  constexpr int size = n_strain_components<dim>;
  stiffness.entries.resize(is_linear() ? 0 : size * (size + 1) / 2);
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
  stiffness.lambda.resize(is_linear() ? n : 0);
  stiffness.mu.resize(is_linear() ? n : 0);
  driving_work.assign(solids ? n : 0, 0);
  plastic_work_density.assign(flow ? n : 0, 0);
  if (projection)
    projection->update(PointVector(n, 1));
  if (solids)
    solids->setup();
  inverse_radius.resize(this->specimen.kinematics == Kinematics::axisymmetric ? n : 0);
  for (std::size_t p = 0; p < inverse_radius.size(); ++p)
    inverse_radius[p] = 1 / discretization.points[p][0];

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
  forces.set_time(time);
  if (flow)
    flow->begin(supports, time, step, accepted_displacement, displacement);
  else
    supports.impose(time, displacement);
  update_strain();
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
    projection->update(solids->trial.degradation);
  }
  accepted_displacement = displacement;
  if (solids)
    solids->accept_step();
}

template <int dim>
void Elasticity<dim>::reject_step() {
  displacement = accepted_displacement;
  if (solids)
    solids->reject_step();
}

template <int dim>
double Elasticity<dim>::wanted_step() {
  const double for_time = solids ? solids->wanted_step() : infinity;
  return flow ? std::min(for_time, flow->wanted_step(accepted_displacement, displacement,
                                                     solids->step_error, elastic_energy,
                                                     plastic_work))
              : for_time;
}

template <int dim>
std::optional<double> Elasticity<dim>::tangent_error() const {
  return solids ? solids->largest_tangent_error : std::nullopt;
}

template <int dim>
void Elasticity<dim>::update_residual() {
  std::fill(residual.begin(), residual.end(), 0.0);
  const PointVector shifts =
      projection ? projection->pressure_shifts(hydrostatic_stress()) : PointVector();
  hoop_source.resize(inverse_radius.size());
  for (std::size_t p = 0; p < inverse_radius.size(); ++p)
    hoop_source[p] = (stress[2][p] + (projection ? shifts[p] : 0)) * inverse_radius[p];
  for (int c = 0; c < dim; ++c) {
    flux[c] = stress[c];
    for (std::size_t p = 0; p < shifts.size(); ++p)
      flux[c][p] += shifts[p];
    for (int s = 3; s < n_strain_components<dim>; ++s)
      if (const auto [i, j] = mandel_indices[s]; i == c || j == c) {
        flux[i + j - c].resize(stress[s].size());
        std::transform(stress[s].begin(), stress[s].end(), flux[i + j - c].begin(),
                       [](const double shear) { return M_SQRT1_2 * shear; });
      }
    this->discretization.integrate(c == 0 && !hoop_source.empty() ? &hoop_source : nullptr, &flux,
                                   residual, dim, c);
  }
  this->discretization.nodes().condense(residual, dim);
  for (std::size_t i = 0; i < residual.size(); ++i)
    residual[i] = forces.at_nodes[i] - residual[i];
}

template <int dim>
double Elasticity<dim>::rounding_energy() const {
  const double largest = this->discretization.nodes().largest_magnitude(displacement, dim);
  return 1e-12 * largest_mu * largest * largest *
             std::pow(this->specimen.longest_extent(), dim - 2) +
         1e-8 * (eigenstrain_energy + (solids ? solids->strain_energy : 0));
}

/// Where crack faces close or open, or the material yields, a full step can raise the energy.
template <int dim>
double Elasticity<dim>::length_factor(const double length, const double slope,
                                      const double start_energy, const double work) {
  if (is_linear() || length < 1e-6)
    return 1;
  // Without a potential, or where rounding hides its fall, the forces at the end decide.
  if (solids && (!solids->has_potential || length * slope < 1e-11 * start_energy)) {
    update_residual();
    const double end_slope = this->discretization.nodes().dot(residual, correction, dim);
    return end_slope >= -0.5 * slope - 1e-20 * solids->strain_energy
               ? 1
               : std::clamp(slope / (slope - end_slope), 0.1, 0.7);
  }
  const double gain = start_energy - elastic_energy - plastic_work + length * work;
  if (flow && work > 0.5 * slope && gain > 0.9 * length * slope) // it flows, and nothing resists
    return 4;
  return gain >= 0.1 * length * slope - 1e-12 * (start_energy + 1e-2 * eigenstrain_energy)
             ? 1
             : std::clamp(0.5 * length * slope / (length * slope - gain), 0.1, 0.7);
}

template <int dim>
double Elasticity<dim>::search_line(const PointVector &degradation, const double slope) {
  const double start_energy = elastic_energy + plastic_work;
  const double work =
      is_linear() ? 0 : this->discretization.nodes().dot(forces.at_nodes, correction, dim);
  double length = 1, longest = 1e6;
  for (double taken = 0; length != taken;) {
    for (std::size_t i = 0; i < displacement.size(); ++i)
      displacement[i] += (length - taken) * correction[i];
    taken = length;
    update_strain();
    update_stress(degradation, false);
    const double factor = length_factor(length, slope, start_energy, work);
    if (flow && factor >= 1 && has_external_force())
      flow->check_for_collapse(forces.at_nodes, displacement, elastic_energy, plastic_work);
    length = std::min(factor * length, longest);
    longest = factor < 1 ? length : longest;
  }
  return length;
}

template <int dim>
void Elasticity<dim>::take_lift(const double reduction) {
  this->system.apply(flow->lift, correction);
  std::transform(residual.begin(), residual.end(), correction.begin(), residual.begin(),
                 std::minus<>());
  this->solver.solve(residual, correction, {reduction});
  for (std::size_t i = 0; i < displacement.size(); ++i)
    displacement[i] += flow->lift[i] + correction[i];
  update_strain();
}

template <int dim>
double Elasticity<dim>::take_suggested_step() {
  if (!std::exchange(has_suggestion, false))
    return 0;
  this->system.apply(suggested_step, correction);
  const std::size_t n = this->system.owned_size();
  std::vector<double> sums = {local_dot(suggested_step, residual, n),
                              local_dot(suggested_step, correction, n)};
  Utilities::MPI::sum(sums, this->discretization.communicator, sums);
  const double share = sums[1] > 0 ? std::clamp(sums[0] / sums[1], 0.0, 1.0) : 0;
  for (std::size_t i = 0; i < residual.size(); ++i) {
    suggested_step[i] *= share;
    residual[i] -= share * correction[i];
  }
  return share * sums[0];
}

template <int dim>
double Elasticity<dim>::improve(const PointVector &degradation, const double reduction) {
  forces.follow_damage(degradation);
  if (flow && std::exchange(flow->has_lift, false)) {
    update_stress(degradation, true);
    update_residual();
    take_lift(1e-3);
  }
  update_stress(degradation, true);
  const auto strain = [&](const std::size_t p) { return mechanical_strain_at(p); };
  if (damping)
    damping->add(degradation, mu, strain, stiffness);
  update_residual();
  const double start_energy = elastic_energy;
  const double enough = std::exchange(accuracy, inner_accuracy);
  const double rounding = rounding_energy();
  const double foreseen = take_suggested_step();
  const double rest = this->solver.solve(
      residual, correction,
      {reduction, enough * enough * (2 * std::max(start_energy, 0.0) + rounding)});
  for (std::size_t i = 0; foreseen > 0 && i < correction.size(); ++i)
    correction[i] += suggested_step[i];
  const double slope = foreseen + rest;
  const double length = search_line(degradation, slope);
  const double size = damping ? damping->judge(strain, length, slope, rest) : rest;
  const double energy = 2 * std::max(elastic_energy, 0.0) + rounding;
  return size > 0 ? std::sqrt(size / (energy + size)) : 0;
}

template <int dim>
void Elasticity<dim>::solve(const PointVector &degradation, const double tolerance) {
  // A subclass may have made the problem nonlinear.
  const bool takes_one_step = is_linear() && typeid(*this) == typeid(Elasticity);
  // Where cracks close, a tangent holds only for a short way.
  const double first_reduction = damping ? 0.2 : 0.02;
  double reduction = is_linear() ? tolerance : first_reduction, last_size = 0;
  for (unsigned int iteration = 0;; ++iteration) {
    accuracy = tolerance;
    const double size = improve(degradation, reduction);
    // A step that took nearly all the energy, as in a free expansion, leaves too large a share.
    if (size <= 10 * tolerance || (takes_one_step && !(has_eigenstrain && size > 0.99)))
      break;
    if (iteration == (damping ? 1000 : 200) || std::isnan(size))
      throw NoConvergence("Newton's method for the displacement did not converge");
    // A model that behaves as a linear one is worth longer solves.
    if (solids)
      reduction = size < 2 * reduction * last_size ? std::max(reduction * reduction, tolerance)
                                                   : first_reduction;
    last_size = size;
    if (damping)
      suggest_step(correction);
  }
  update_residual();
}

template <int dim>
void Elasticity<dim>::take_stress_as_it_is(const PointVector &degradation) {
  update_strain();
  update_stress(degradation, true);
  update_residual();
}

template <int dim>
double Elasticity<dim>::force_if_elastic(const PointVector &assumed,
 const PointVector &degradation) {
  const auto results = [&] {
    return std::tie(displacement, stress, driving_energy, driving_work, energy_density,
                    plastic_work_density, elastic_energy, plastic_work, residual);
  };
  const auto damaged =
      std::apply([](const auto &...all) { return std::make_tuple(all...); }, results());
  const auto trial = solids ? solids->trial : typename SolidRegions<dim>::Trial();
  this->solver.reset();
  if (solids)
    solids->trial.is_elastic = true;
  solve(assumed, 1e-4);
  const double result = force();
  this->solver.reset();
  results() = damaged;
  if (solids)
    solids->restore(trial);
  forces.follow_damage(degradation);
  update_strain();
  return result;
}

template <int dim>
PointVector Elasticity<dim>::hydrostatic_stress() const {
  PointVector mean(stress[0].size());
  for (std::size_t p = 0; p < mean.size(); ++p)
    mean[p] = (stress[0][p] + stress[1][p] + stress[2][p]) / 3;
  return mean;
}

template class Elasticity<2>;
template class Elasticity<3>;

namespace {
EMBRITTLE_REGISTER_TEMPLATE(Elasticity, Elasticity, "default", "")
} // namespace
} // namespace Embrittle
