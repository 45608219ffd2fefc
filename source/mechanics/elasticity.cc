#include <embrittle/problems/elasticity.h>

#include "equilibrium.h"
#include "loads/holding_forces.h"
#include "materials/plane_modulus.h"

#include <boost/scope_exit.hpp>

namespace Embrittle {
namespace {
/// Of a solve aside, whose result only enters a test or a ratio.
constexpr double aside_tolerance = 1e-4;
} // namespace

template <int dim>
void Elasticity<dim>::declare_parameters(Parameters &parameters) {
  SolidRegions<dim>::declare_parameters(parameters);
  DamagedSolid<dim>::declare_parameters(parameters);
  Contact<dim>::declare_parameters(parameters);
  Supports<dim>::declare_parameters(parameters);
  AppliedForces<dim>::declare_parameters(parameters);
  LoadGauge<dim>::declare_parameters(parameters);
}

template <int dim>
Elasticity<dim>::Elasticity(const ProblemContext<dim> &context)
    : Problem<dim>(context, dim), supports(context.parameters, context.discretization),
      forces(context.parameters, context.discretization),
      gauge(context.parameters, context.discretization, supports, forces),
      holding(std::make_shared<HoldingForces<dim>>(context.discretization)) {
  context.state.add_iterate(State<dim>::Kind::nodal, displacement, dim);
  context.state.add("displacement", State<dim>::Kind::nodal, accepted_displacement, dim);
  context.state.add("share of the residual stress that is held", holding->accepted_share);
  parts = std::make_shared<Equilibrium<dim>>(context, *this, forces, this->system, this->solver);
  if (!is_plastic())
    return;
  context.fields.offer("plastic_work_density", Layout::points, plastic_work_density).shown =
      Shown::in_files;
  context.fields["plastic_work_density"].unit = "MPa";
  context.fields.offer("stored_energy_density", Layout::points, energy_density).shown =
      Shown::nowhere;
}

template <int dim>
bool Elasticity<dim>::has_solid_models() const {
  return parts->stresses.solids.has_value();
}

template <int dim>
bool Elasticity<dim>::is_plastic() const {
  return has_solid_models() && parts->stresses.solids->is_plastic;
}

template <int dim>
bool Elasticity<dim>::cracks_can_close() const {
  return !parts->stresses.solid.is_linear() || parts->contact.is_crack_shut();
}

template <int dim>
bool Elasticity<dim>::has_contact() const {
  return parts->contact.is_on();
}

template <int dim>
void Elasticity<dim>::setup() {
  const std::size_t n = this->discretization.n_points();
  driving_energy = energy_density = PointVector(n);
  stress.fill(PointVector(n));
  eigenstrain.fill(PointVector(has_eigenstrain ? n : 0));
  driving_work.assign(has_solid_models() ? n : 0, 0);
  plastic_work_density.assign(is_plastic() ? n : 0, 0);
  parts->stresses.setup();
  parts->strain->setup();
  parts->unit_energy = has_finite_strains() ? this->discretization.integral(mu) : 0;
  parts->contact.setup();
  supports.setup();
  forces.setup();
  gauge.setup();
  this->system.is_fixed = supports.is_fixed();
  this->system.fixed_means = supports.pin_weights;
  this->solver.reset();
  parts->residual.assign(this->system.size(), 0);
  parts->strain->update();
}

template <int dim>
void Elasticity<dim>::check() const {
  forces.check();
  gauge.check();
  supports.check();
}

template <int dim>
void Elasticity<dim>::initialise() {
  if (has_solid_models())
    parts->stresses.solids->initialise();
}

template <int dim>
void Elasticity<dim>::begin_step(const double time, const double step) {
  if (has_solid_models())
    parts->stresses.solids->begin_step(time, step);
  parts->has_suggestion = false;
  follow_fields();
  parts->contact.begin_step();
  parts->strain->begin_step(accepted_displacement);
  load_time = time;
  forces.set_time(time);
  if (parts->flow)
    parts->flow->begin(supports, time, step, accepted_displacement, displacement);
  else
    move_supports();
  parts->strain->update();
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
  if (parts->flow)
    parts->flow->accept(accepted_displacement, *this);
  accepted_displacement = displacement;
  holding->accepted_share = holding->share;
  largest_energy = std::max(largest_energy, elastic_energy);
  parts->contact.release();
  parts->stresses.accept_step();
  parts->strain->accept_step();
}

template <int dim>
void Elasticity<dim>::reject_step() {
  displacement = accepted_displacement;
  holding->share = holding->accepted_share;
  if (has_solid_models())
    parts->stresses.solids->reject_step();
  if (has_finite_strains()) // heat flows in this shape, before the next step moves it
    parts->strain->update();
}

template <int dim>
void Elasticity<dim>::follow_fields() {
  parts->stresses.follow_fields();
}

template <int dim>
void Elasticity<dim>::set_eigenstrain(PointTensors<dim> strain) {
  const Discretization<dim> &discretization = this->discretization;
  if (!std::exchange(has_eigenstrain, true))
    gauge.measure_restraint();
  eigenstrain = std::move(strain);
  // The integrals of mu, of mu times the square, and of mu times each component.
  std::vector<double> sums(2 + eigenstrain.size());
  for (std::size_t p = 0; p < mu.size(); ++p) {
    const double weight = discretization.weights[p] * mu[p];
    sums[0] += weight;
    for (std::size_t s = 0; s < eigenstrain.size(); ++s) {
      AssertDimension(eigenstrain[s].size(), mu.size());
      sums[1] += weight * eigenstrain[s][p] * eigenstrain[s][p];
      sums[2 + s] += weight * eigenstrain[s][p];
    }
  }
  dealii::Utilities::MPI::sum(sums, discretization.communicator, sums);
  parts->eigenstrain_energy = sums[1];
  constexpr double idle_strain = 1e-8; // 2 kPa in steel, or a thousandth of a kelvin
  idle_energy = idle_strain * idle_strain * sums[0];
  misfit_energy =
      sums[1] - std::inner_product(sums.begin() + 2, sums.end(), sums.begin() + 2, 0.0) / sums[0];
}

template <int dim>
PointTensors<dim> Elasticity<dim>::strain_under(const PointTensors<dim> &given_stress) const {
  return parts->stresses.strain_under(given_stress);
}

template <int dim>
double Elasticity<dim>::wanted_step() {
  return has_solid_models() ? parts->stresses.solids->wanted_step() : infinity;
}

template <int dim>
double Elasticity<dim>::step_for_flow() const {
  return is_plastic() ? parts->flow->wanted_step(accepted_displacement, displacement,
                                                 parts->stresses.solids->step_error, elastic_energy,
                                                 plastic_work)
                      : infinity;
}

template <int dim>
PointVector Elasticity<dim>::plastic_work_of_step() const {
  return is_plastic() ? parts->flow->work_of_step(*this) : PointVector();
}

template <int dim>
std::optional<double> Elasticity<dim>::tangent_error() const {
  return has_solid_models() ? parts->stresses.solids->largest_tangent_error : std::nullopt;
}

template <int dim>
double Elasticity<dim>::improve(const PointVector &degradation, const double reduction) {
  for (;;) {
    try {
      return parts->newton_step(degradation, reduction);
    } catch (const LimitLoad &) {
      if (!holding->give_way())
        throw;
    }
    displacement = accepted_displacement;
    supports.impose_unscaled(load_time, displacement);
    parts->strain->update();
  }
}

template <int dim>
void Elasticity<dim>::solve(const PointVector &degradation, const double tolerance) {
  parts->solve(degradation, tolerance, is_unmodified());
}

template <int dim>
bool Elasticity<dim>::leave_unstable_state(const PointVector &degradation, const double precision) {
  // A straight move along the mode gains this share of the squared excess load, or more.
  constexpr double straight_gain = 1e-3;
  if (!parts->leave_saddle(degradation, straight_gain * precision * precision))
    return false;
  solve(degradation, precision * precision);
  return true;
}

template <int dim>
void Elasticity<dim>::recall_stress(const PointVector &degradation, const double tolerance) {
  // On a mesh that has changed since, a solve would let a plastic body flow on, or even collapse.
  if (!is_plastic())
    return solve(degradation, tolerance);
  parts->strain->update();
  parts->strain->follow_damage(degradation);
  parts->update_stress(degradation, false);
  parts->update_residual();
}

template <int dim>
void Elasticity<dim>::suggest_step(const NodalVector &step) {
  parts->suggested_step = step;
  parts->has_suggestion = true;
}

template <int dim>
double Elasticity<dim>::force() const {
  return gauge.force(parts->residual);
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
  return holding->is_a_load() ? holding->largest_stress / (2 * parts->stresses.largest_mu) *
                                    this->specimen.longest_extent()
                              : 0;
}

template <int dim>
double Elasticity<dim>::rounding_energy() const {
  // The squared relative errors of a rigid motion, of strains that cancel, and of an unloading.
  constexpr double of_motion = 1e-12, of_cancelling = 1e-8, of_unloading = 1e-10;
  constexpr double least_finite_strain = 1e-7; // of which a stretch holds as many digits as a solve
  const double largest = this->discretization.nodes().largest_magnitude(displacement, dim);
  const double inelastic = has_solid_models() ? parts->stresses.solids->strain_energy : 0;
  return of_motion * parts->stresses.largest_mu * largest * largest *
             this->specimen.multiplicity() * std::pow(this->specimen.longest_extent(), dim - 2) +
         of_cancelling * (parts->eigenstrain_energy + inelastic) + idle_energy +
         of_unloading * largest_energy +
         least_finite_strain * least_finite_strain * parts->unit_energy;
}

template <int dim>
double Elasticity<dim>::force_for_energy(const double energy) const {
  return std::sqrt(energy * this->specimen.multiplicity() *
                   largest_value(mu, this->specimen.communicator) *
                   std::pow(this->specimen.longest_extent(), dim - 2));
}

template <int dim>
void Elasticity<dim>::solve_aside(const PointVector &degradation,
                                  const std::function<void()> &solves) {
  const auto results = [&] {
    return std::tie(displacement, stress, nominal_stress, conjugate_stress, driving_energy,
                    driving_work, energy_density, plastic_work_density, elastic_energy,
                    plastic_work, parts->residual);
  };
  const auto before =
      std::apply([](const auto &...all) { return std::make_tuple(all...); }, results());
  auto &solids = parts->stresses.solids;
  const auto trial = solids ? solids->trial : typename SolidRegions<dim>::Trial();
  const auto restore_contact = parts->contact.save();
  this->solver.reset();
  solves();
  this->solver.reset();
  results() = before;
  restore_contact();
  if (solids)
    solids->restore(trial);
  forces.follow_damage(degradation);
  parts->strain->update();
  parts->strain->follow_damage(degradation);
}

template <int dim>
double Elasticity<dim>::force_if_elastic(const PointVector &assumed,
                                         const PointVector &degradation) {
  double result = 0;
  solve_aside(degradation, [&] {
    if (has_solid_models())
      parts->stresses.solids->trial.is_elastic = true;
    // Without its plastic part, the strain may be far too large for an elastic body.
    parts->strain->ignore_geometry(is_plastic());
    BOOST_SCOPE_EXIT_ALL(&) {
      parts->strain->ignore_geometry(false);
    };
    solve(assumed, aside_tolerance);
    result = force();
  });
  return result;
}

template <int dim>
double Elasticity<dim>::largest_force_on(const NodalVector &marks, const unsigned int axis) const {
  NodalVector borne(parts->residual.size());
  for (std::size_t i = axis; i < borne.size(); i += dim)
    borne[i] = marks[i / dim] * (forces.at_nodes[i] - parts->residual[i]);
  return this->discretization.nodes().largest_magnitude(borne, dim);
}

template <int dim>
double Elasticity<dim>::stiffness_at_gauge(const PointVector &assumed) {
  const NodeSpace &nodes = this->discretization.nodes();
  constexpr double reduction = 1e-6; // the stiffness that is left may be tiny
  NodalVector motion = gauge.held_entries(), product, rest;
  if (gauge.is_empty() || nodes.largest_magnitude(motion, dim) == 0)
    return 0;
  Stiffness &stiffness = parts->stresses.stiffness, elastic = {lambda, mu, {}};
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

  parts->strain->linearise(false);
  this->solver.reset();
  this->system.apply(motion, product);
  this->solver.solve(product, rest, {reduction});
  motion = difference(motion, rest);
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
  std::pair<PointVector, PointTensors<dim>> result;
  read_under_load_factor(factor, degradation, scaled, [&] { result = {driving_energy, stress}; });
  return result;
}

template <int dim>
void Elasticity<dim>::read_under_load_factor(const double factor, const PointVector &degradation,
                                             NodalVector &scaled,
                                             const std::function<void()> &read) {
  const auto load_by = [&](const double wanted) {
    set_load_factor(wanted);
    forces.set_time(load_time);
  };
  const double own_factor = load_factor();
  solve_aside(degradation, [&] {
    load_by(factor);
    displacement = scaled;
    move_supports();
    parts->strain->update();
    parts->contact.start_over(factor < 0);
    solve(degradation, aside_tolerance);
    read();
    scaled = displacement;
    load_by(own_factor);
  });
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

template <int dim>
PointVector Elasticity<dim>::work_density() const {
  PointVector sum = energy_density;
  for (std::size_t p = 0; p < plastic_work_density.size(); ++p)
    sum[p] += plastic_work_density[p];
  return sum;
}

template class Elasticity<2>;
template class Elasticity<3>;

namespace {
template <int dim>
class PlainElasticity final : public Elasticity<dim> {
  using Elasticity<dim>::Elasticity;
  bool is_unmodified() const override { return true; }
};
EMBRITTLE_REGISTER_TEMPLATE(Elasticity, PlainElasticity, "default", "")
} // namespace
} // namespace Embrittle
