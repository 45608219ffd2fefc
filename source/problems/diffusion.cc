#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/problems/diffusion.h>
#include <embrittle/problems/material.h>

namespace Embrittle {
using namespace dealii;

template <int dim>
void Diffusion<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_number("Temperature", "300", "K", Range::positive(), "The temperature.");
  parameters.declare_usual_range("Temperature", 100, 2000);
  parameters.declare_assignments("Hydrogen/Diffusivity", "", "mm^2/s", Range::positive(), of_space,
                                 "The diffusivity D.");
  parameters.declare_number("Hydrogen/Partial molar volume", "2000", "mm^3/mol",
                            Range::non_negative(), "V_H, by which tension attracts hydrogen.");
  parameters.declare_usual_range("Hydrogen/Partial molar volume", 100, 2e4);
  parameters.declare_number("Hydrogen/Binding energy", "30", "kJ/mol", Range::closed(0, 300),
                            "The Gibbs energy by which the decohering interface binds hydrogen.");
  parameters.declare_number("Hydrogen/Host molar mass", "55.845", "g/mol", Range::positive(),
                            "The molar mass of the metal.");
  parameters.declare_usual_range("Hydrogen/Host molar mass", 6, 300);
  StressProjection<dim>::declare_parameters(parameters);
  Registry<EmbrittlementLaw>::declare_choice(parameters, "Hydrogen/Embrittlement", "linear",
                                             "How hydrogen lowers the fracture energy.");
  parameters.declare_assignments("Hydrogen/Initial concentration", "0", "wt ppm",
                                 Range::non_negative(), of_space,
                                 "The concentration at t = 0. May differ by region.");
  parameters.declare_assignments("Hydrogen/Boundary concentration", "", "wt ppm",
                                 Range::non_negative(), of_space_and_time,
                                 "Prescribed concentrations, as in 'left: 1; right: 0'. Boundaries "
                                 "without a condition are sealed.");
  parameters.declare_assignments("Hydrogen/Boundary inflow", "", "wt ppm mm/s", {},
                                 of_space_and_time, "Fluxes into the body, as in 'left: 1e-3'.");
}

template <int dim>
Diffusion<dim>::Diffusion(const ProblemContext<dim> &context)
    : Problem<dim>(context, 1),
      initial_concentration(this->specimen.values_by_region("Hydrogen/Initial concentration")),
      inflows(this->specimen.values_by_boundary("Hydrogen/Boundary inflow")),
      prescribed(context.discretization, 1,
                 this->specimen.values_by_place("Hydrogen/Boundary concentration")),
      surface(context.discretization) {
  for (const auto *entries :
       {&std::as_const(initial_concentration), &std::as_const(inflows), &prescribed.entries})
    for (const auto &entry : *entries)
      if (!entry.value.is_zero())
        activate(context);
  initial_concentration.insert(initial_concentration.begin(),
                               {this->specimen.region("", "all"), Expression(0)});
}

template <int dim>
void Diffusion<dim>::activate(const ProblemContext<dim> &context) {
  if (std::exchange(has_hydrogen, true))
    return;
  const Parameters &parameters = context.parameters;
  diffusivity_by_region = required_by_region(context, "Hydrogen/Diffusivity");
  const double thermal_energy = gas_constant * parameters.number("Temperature");
  stress_coefficient = parameters.number("Hydrogen/Partial molar volume") / thermal_energy;
  half_coverage =
      std::exp(-parameters.number("Hydrogen/Binding energy") * kilojoule / thermal_energy) * 1e6 *
      hydrogen_molar_mass / parameters.number("Hydrogen/Host molar mass");
  law = Registry<EmbrittlementLaw>::create(parameters.choice("Hydrogen/Embrittlement"), parameters);

  smoothed_stress.emplace(context);

  using Kind = typename State<dim>::Kind;
  context.state.add_iterate(Kind::nodal, activity);
  context.state.add_iterate(Kind::conserved, concentration);
  context.state.add("activity", Kind::nodal, accepted_activity);
  context.state.add("concentration", Kind::conserved, accepted_concentration);
  context.state.add("older concentration", Kind::conserved, older_concentration);
  context.state.add("last transport step", last_step);
  context.state.add("total hydrogen change", total_change);
  this->system.field_operator = make_scalar_operator(context.discretization, conductivity, nullptr);
}

template <int dim>
void Diffusion<dim>::setup() {
  const Discretization<dim> &discretization = this->discretization;
  toughness_factor.assign(discretization.n_points(), 1);
  if (!is_active()) {
    concentration.assign(discretization.node_volumes.size(), 0);
    return;
  }
  diffusivity = values_at_points(discretization, diffusivity_by_region);
  smallest_diffusivity = Utilities::MPI::min(
      std::accumulate(diffusivity.begin(), diffusivity.end(), infinity,
                      [](const double a, const double b) { return std::min(a, b); }),
      discretization.communicator);
  smoothed_stress->setup();
  prescribed.setup();
  this->system.is_fixed = prescribed.is_fixed;
  this->solver.reset();
  update_toughness();
}

template <int dim>
void Diffusion<dim>::check() const {
  for (const auto *entries : {&prescribed.entries, &inflows})
    for (const auto &entry : *entries)
      require_not_empty(this->discretization, entry.place);
}

template <int dim>
void Diffusion<dim>::initialise() {
  concentration = values_at_cell_nodes(this->discretization, initial_concentration);
  accepted_concentration = older_concentration = concentration;
  const unsigned int *nodes = this->discretization.nodes().of_cell(0);
  for (std::size_t i = 0; i < concentration.size(); ++i)
    activity[nodes[i]] = concentration[i];
  this->discretization.nodes().complete(activity, 1);
  accepted_activity = activity;
  update_toughness();
}

template <int dim>
void Diffusion<dim>::begin_step(const double time, const double new_step) {
  step = new_step;
  prescribed_values = prescribed.values(time);
  update_supply(time);
  choose_time_scheme();
}

template <int dim>
void Diffusion<dim>::update_supply(const double time) {
  const Discretization<dim> &discretization = this->discretization;
  supply.assign(activity.size(), 0);
  const auto faces = surface.faces_by_entry(inflows);
  share_errors(discretization.communicator, [&] {
    for (std::size_t e = 0; e < faces.size(); ++e) {
      const auto inflow = [&](std::size_t, const FacePoint<dim> &point) {
        return inflows[e].value(point.position, time);
      };
      surface.integrate(faces[e], inflow, supply, 1, 0);
    }
    PointVector made(discretization.n_points());
    for (std::size_t p = 0; p < made.size(); ++p)
      made[p] = source(discretization.points[p], time);
    discretization.integrate(&made, nullptr, supply, 1, 0);
  });
}

/// The second-order backward formula, unless its extrapolation would make a new extreme. Then, and
/// on the first step, backward Euler.
template <int dim>
void Diffusion<dim>::choose_time_scheme() {
  MPI_Comm communicator = this->discretization.communicator;
  carried = accepted_concentration;
  effective_step = step;
  if (last_step == 0 || step > 3 * last_step)
    return;

  const double ratio = step / last_step;
  const NodeSpace &nodes = this->discretization.nodes();
  const double highest_activity = nodes.largest_magnitude(accepted_activity, 1);
  const bool is_supplied = nodes.largest_magnitude(supply, 1) > 0;
  const double margin = 1e-4 * highest_activity;
  CellNodeVector extrapolated = carried;
  bool overshoots = false;
  for (std::size_t i = 0; i < carried.size(); ++i) {
    extrapolated[i] += ratio * ratio / (1 + 2 * ratio) * (carried[i] - older_concentration[i]);
    const unsigned int node = nodes.of_cell(0)[i];
    if (prescribed.is_fixed[node] != 0)
      continue;
    overshoots = overshoots || extrapolated[i] < std::min(carried[i], 0.0) - margin ||
                 (!is_supplied && carried[i] > margin &&
                  extrapolated[i] / carried[i] * accepted_activity[node] > 1.01 * highest_activity);
  }
  if (Utilities::MPI::logical_or(overshoots, communicator))
    return;
  carried = extrapolated;
  effective_step = step * (1 + ratio) / (1 + 2 * ratio);
}

template <int dim>
void Diffusion<dim>::update_residual() {
  const Discretization<dim> &discretization = this->discretization;
  NodalVector &storage = this->system.nodal_term;
  storage.assign(activity.size(), 0);
  NodalVector known = supply;
  const unsigned int *nodes = discretization.nodes().of_cell(0);
  for (std::size_t i = 0; i < carried.size(); ++i) {
    const double rate = discretization.node_volumes[i] / effective_step;
    storage[nodes[i]] += rate * enrichment[nodes[i]];
    known[nodes[i]] += rate * carried[i];
  }
  discretization.nodes().condense(known, 1);
  this->system.apply(activity, residual);
  for (std::size_t i = 0; i < residual.size(); ++i)
    residual[i] = known[i] - residual[i];
}

template <int dim>
void Diffusion<dim>::solve(const PointVector &hydrostatic_stress, const double reduction,
                           const double tolerance) {
  if (step == 0)
    return;
  const Discretization<dim> &discretization = this->discretization;
  const NodeSpace &nodes = discretization.nodes();
  enrichment = smoothed_stress->project(hydrostatic_stress, reduction / 4, tolerance);
  discretization.evaluate(enrichment, 1, 0, &conductivity, nullptr);
  for (std::size_t p = 0; p < conductivity.size(); ++p)
    conductivity[p] = diffusivity[p] * std::exp(stress_coefficient * conductivity[p]);
  for (std::size_t i = 0; i < enrichment.size(); ++i) {

    enrichment[i] = std::exp(stress_coefficient * enrichment[i]);
    if (prescribed.is_fixed[i] != 0)
      activity[i] = prescribed_values[i] / enrichment[i];
  }
  update_residual();

  const NodalVector &storage = this->system.nodal_term;
  std::array<double, 3> sums{};
  auto &[stored_energy, capacity, imbalance] = sums;
  for (std::size_t i = 0; i < activity.size(); ++i) {
    stored_energy += storage[i] * activity[i] * activity[i];
    capacity += storage[i];
    imbalance += residual[i];
  }
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), sums.size(), MPI_DOUBLE, MPI_SUM, nodes.communicator);
  this->solver.solve(residual, correction, {reduction, tolerance * tolerance * stored_energy});
  // In a sealed body, a Galerkin step along the constant activity makes the balance exact.
  const double shift =
      prescribed.entries.empty()
          ? (imbalance - Utilities::MPI::sum(std::inner_product(storage.begin(), storage.end(),
                                                                correction.begin(), 0.0),
                                             nodes.communicator)) /
                capacity
          : 0;
  for (std::size_t i = 0; i < activity.size(); ++i)
    activity[i] += correction[i] + shift;

  const unsigned int *node_of = nodes.of_cell(0);
  for (std::size_t i = 0; i < concentration.size(); ++i)
    concentration[i] = activity[node_of[i]] * enrichment[node_of[i]];
  update_toughness();
}

template <int dim>
double Diffusion<dim>::coverage(const double lattice_concentration) const {
  return lattice_concentration > 0 ? lattice_concentration / (lattice_concentration + half_coverage)
                                   : 0;
}

template <int dim>
CellNodeVector Diffusion<dim>::coverage() const {
  CellNodeVector result = concentration;
  for (double &value : result)
    value = coverage(value);
  return result;
}

template <int dim>
void Diffusion<dim>::update_toughness() {
  this->discretization.evaluate_by_cell(concentration, toughness_factor);
  for (double &value : toughness_factor)
    value = law->toughness_factor(coverage(value), std::max(value, 0.0));
}

template <int dim>
double Diffusion<dim>::departure(const double trend) const {
  CellNodeVector difference(concentration.size());
  for (std::size_t i = 0; i < difference.size(); ++i)
    difference[i] = std::abs(concentration[i] - accepted_concentration[i] -
                             trend * (accepted_concentration[i] - older_concentration[i]));
  return this->discretization.integral_by_cell(difference);
}

template <int dim>
double Diffusion<dim>::time_error() const {
  if (!is_active() || last_step == 0)
    return 0;
  const double change = total_change + departure(0);
  const double content = std::abs(this->discretization.integral_by_cell(concentration));
  // A body that empties is followed relative to what is left in it.
  const double scale = std::min(change, content + 1e-3 * change) + 1e-4 * content;
  // Even the slowest mode forgets its error in a step much longer than the time to equilibrium.
  const double length = this->specimen.longest_extent();
  const double damping = 1 + 2 * smallest_diffusivity * step / (length * length);
  return scale > 0 ? departure(step / last_step) / (scale * damping) : 0;
}

template <int dim>
void Diffusion<dim>::accept_step() {
  total_change += departure(0);
  older_concentration = std::exchange(accepted_concentration, concentration);
  accepted_activity = activity;
  last_step = step;
}

template <int dim>
void Diffusion<dim>::reject_step() {
  concentration = accepted_concentration;
  activity = accepted_activity;
  update_toughness();
}

template <int dim>
double Diffusion<dim>::exposed_area() const {
  std::vector<bool> exposed(this->discretization.boundary_faces.size());
  for (const auto *entries : {&prescribed.entries, &inflows})
    for (const auto &faces : surface.faces_by_entry(*entries))
      std::transform(faces.begin(), faces.end(), exposed.begin(), exposed.begin(),
                     std::logical_or<>());
  double area = 0;
  for (std::size_t f = 0; f < exposed.size(); ++f)
    if (const auto [cell, number] = this->discretization.boundary_faces[f]; exposed[f])
      area += this->discretization.cells[cell]->face(number)->measure();
  return Utilities::MPI::sum(area, this->discretization.communicator);
}

template class Diffusion<2>;
template class Diffusion<3>;

namespace {
EMBRITTLE_REGISTER_TEMPLATE(Diffusion, Diffusion, "default", "")
} // namespace
} // namespace Embrittle
