#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/problems/diffusion.h>
#include <embrittle/problems/material.h>

#include "transport_operator.h"
#include "diffusion_in_time.templates.h"

namespace Embrittle {
using namespace dealii;

namespace {
/// Null if a subclass has put in an operator of its own.
template <int dim>
TransportOperator<dim> *transport_operator_of(const LinearSystem<dim> &system) {
  return dynamic_cast<TransportOperator<dim> *>(system.field_operator.get());
}
} // namespace

template <int dim>
void Diffusion<dim>::declare_parameters(Parameters &parameters) {
  declare_temperature(parameters);
  Lattice<dim>::declare_parameters(parameters);
  Embrittlement<dim>::declare_parameters(parameters);
  parameters.declare_assignments("Hydrogen/Initial concentration", "0", "wt ppm",
                                 Range::non_negative(), of_space,
                                 "The lattice concentration at t = 0. May differ by region.");
  Environment<dim>::declare_parameters(parameters);
  Stores<dim>::declare_parameters(parameters);
  StressProjection<dim>::declare_parameters(parameters);
  parameters.declare_text(
      "Output/Flux boundaries", "",
      "Boundaries, separated by ';', through which to report the inflow of hydrogen "
      "and its integral over time.");
}

template <int dim>
Diffusion<dim>::Diffusion(const ProblemContext<dim> &context)
    : Problem<dim>(context, 1),
      temperature_schedule(
          required_by_region(context.parameters, this->specimen, "Temperature")[0].value),
      stores(context.parameters, context.discretization), meters(1),
      initial_concentration(everywhere(context.discretization, Expression(0))),
      environment(context.parameters, context.discretization) {
  for (const std::string &name : context.parameters.list("Output/Flux boundaries"))
    meters.push_back({this->specimen.place("Output/Flux boundaries", name)});
  bool has_hydrogen = environment.has_hydrogen() || stores.has_filled_traps();
  for (const auto &entry : this->specimen.values_by_region("Hydrogen/Initial concentration")) {
    initial_concentration.push_back(entry);
    has_hydrogen = has_hydrogen || !entry.value.is_zero();
  }
  if (has_hydrogen)
    activate(context);
}

template <int dim>
void Diffusion<dim>::activate(const ProblemContext<dim> &context) {
  if (lattice)
    return;
  lattice.emplace(context.parameters, context.discretization);
  embrittlement.emplace(context.parameters, context.discretization, stores);
  smoothed_stress.emplace(context);
  this->system.field_operator =
      std::make_unique<TransportOperator<dim>>(context.discretization, *lattice);

  stores.add_to(context.state);
  context.state.add_iterate(State<dim>::Kind::nodal, activity);
  context.state.add("activity", State<dim>::Kind::nodal, accepted_activity);
  context.state.add("transport time", accepted_time);
  context.state.add("last transport step", last_step);
  context.state.add("last outflow", last_outflow);
  context.state.add("older outflow", older_outflow);
  context.state.add("largest trend", largest_trend);
  context.state.add("total hydrogen change", total_change);
  for (std::size_t m = 0; m < meters.size(); ++m) {
    context.state.add("meter " + std::to_string(m) + " total", meters[m].total);
    context.state.add("meter " + std::to_string(m) + " last gain", meters[m].last_gain);
  }
}

template <int dim>
void Diffusion<dim>::setup() {
  toughness_factor.assign(this->discretization.n_points(), 1);
  if (!is_active()) {
    for (auto &store : stores.all)
      store.amount.assign(this->discretization.node_volumes.size(), 0);
    return;
  }
  lattice->setup();
  stores.setup(time);
  embrittlement->setup();
  environment.setup();
  smoothed_stress->setup();
  this->solver.reset(uses_multigrid);
  set_temperature(time);
}

template <int dim>
bool Diffusion<dim>::has_local_temperature() const {
  Fields<dim> &fields = this->discretization.fields();
  return fields.has("temperature") && fields["temperature"].layout != Layout::uniform;
}

template <int dim>
void Diffusion<dim>::set_temperature(const double at_time) {
  const Discretization<dim> &discretization = this->discretization;
  if (has_local_temperature()) {
    nodal_temperature = discretization.fields()["temperature"].at_nodes();
    stores.local_temperature = discretization.by_cell(nodal_temperature);
    temperature =
        discretization.integral_by_cell(stores.local_temperature) / discretization.volume();
    lattice->set_temperatures(nodal_temperature);
    embrittlement->set_temperatures(nodal_temperature);
  } else {
    temperature = temperature_schedule.at_time(at_time);
    lattice->set_temperature(temperature);
    embrittlement->set_temperature(temperature);
  }
  embrittlement->compute_toughness_factors(toughness_factor);
}

template <int dim>
void Diffusion<dim>::initialise() {
  stores.initialise_by_region(initial_concentration, temperature);
  const unsigned int *nodes = this->discretization.nodes().of_cell(0);
  for (std::size_t i = 0; i < concentration().size(); ++i)
    activity[nodes[i]] = concentration()[i] / lattice->solubility[i];
  this->discretization.nodes().complete(activity, 1);
  accepted_activity = activity;
  embrittlement->compute_toughness_factors(toughness_factor);
}

template <int dim>
void Diffusion<dim>::begin_step(const double new_time, const double new_step) {
  const Discretization<dim> &discretization = this->discretization;
  time = new_time;
  step = new_step;
  // The activity is the first guess, which must follow the solubility if that is not to be far off.
  const NodalVector before = lattice->surface_solubility;
  set_temperature(time);
  for (std::size_t i = 0; i < lattice->gauge.size(); ++i)
    activity[i] *=
        discretization.nodes().is_hanging(i) ? 1 : before[i] / lattice->surface_solubility[i];
  environment.set_time(time);
  PointVector rates(discretization.n_points());
  share_errors(discretization.communicator, [&] {
    for (std::size_t p = 0; p < rates.size(); ++p)
      rates[p] = source(discretization.points[p], time);
  });
  made = made_by_source = made_at_nodes(rates);
  choose_time_scheme();
  choose_preconditioner();
  if (auto *transport = transport_operator_of(this->system))
    transport->find_fronts(accepted_activity);
}

/// Storage bounds the condition number, so multigrid pays only where hydrogen passes many nodes in
/// a step.
template <int dim>
void Diffusion<dim>::choose_preconditioner() {
  const Discretization<dim> &discretization = this->discretization;
  double most = 0;
  for (std::size_t c = 0; c < discretization.n_cells(); ++c)
    most = std::max(most, lattice->diffusivities[c] / std::pow(discretization.cell_sizes[c], 2));
  const double nodes_passed =
      discretization.degree *
      std::sqrt(Utilities::MPI::max(most, discretization.communicator) * effective_step);
  if (step > 0 && uses_multigrid != (nodes_passed > (uses_multigrid ? 0.7 : 1) * 15)) {
    uses_multigrid = !uses_multigrid;
    this->solver.reset(uses_multigrid);
  }
}

template <int dim>
NodalVector Diffusion<dim>::made_at_nodes(const PointVector &rates) const {
  NodalVector result(activity.size());
  this->discretization.integrate(&rates, nullptr, result, 1, 0);
  this->discretization.nodes().condense(result, 1);
  return result;
}

template <int dim>
void Diffusion<dim>::set_extra_source(const PointVector &rates, const double largest) {
  made = made_at_nodes(rates);
  std::transform(made.begin(), made.end(), made_by_source.begin(), made.begin(), std::plus<>());
  largest_extra_source = largest;
}

template <int dim>
SurfaceState Diffusion<dim>::surface_state(const std::size_t node) const {
  const double solubility = lattice->surface_solubility[node],
               partition = lattice->surface_partition[node];
  if (nodal_temperature.empty())
    return {temperature, solubility, partition / solubility, partition * activity[node]};
  return {nodal_temperature[node], solubility / lattice->gauge[node], partition / solubility,
          partition * activity[node]};
}

template <int dim>
void Diffusion<dim>::update_concentration() {
  const unsigned int *node_of = this->discretization.nodes().of_cell(0);
  CellNodeVector &amount = stores.lattice().amount;
  for (std::size_t i = 0; i < amount.size(); ++i)
    amount[i] = activity[node_of[i]] * lattice->partition[i];
}

template <int dim>
void Diffusion<dim>::update_residual() {
  const Discretization<dim> &discretization = this->discretization;
  update_concentration();
  stores.follow_lattice(change, capacity);
  NodalVector &storage = this->system.nodal_term;
  environment.exchange([&](const std::size_t node) { return surface_state(node); }, inflow,
                       storage);
  for (std::size_t i = 0; i < lattice->gauge.size(); ++i)
    storage[i] *= lattice->gauge[i];
  for (std::size_t i = 0; i < crack_edges[0].size(); ++i) {
    inflow[i] += crack_edges[1][i] - crack_edges[0][i] * activity[i];
    storage[i] += crack_edges[0][i];
  }
  residual.assign(activity.size(), 0);
  const unsigned int *node_of = discretization.nodes().of_cell(0);
  for (std::size_t i = 0; i < change.size(); ++i) {
    const double rate = discretization.node_volumes[i] * (1 / effective_step);
    storage[node_of[i]] += rate * capacity[i] * lattice->partition[i];
    residual[node_of[i]] += rate * change[i];
  }
  this->system.field_operator->add_product(activity, residual);
  if (lattice->has_drift)
    lattice->add_drift(activity, residual);
  discretization.nodes().condense(residual, 1);
  for (std::size_t i = 0; i < residual.size(); ++i)
    residual[i] = inflow[i] + made[i] - residual[i];
}

/// A Galerkin step along the activity's constant mode, after which what has entered is what is
/// stored.
template <int dim>
void Diffusion<dim>::restore_balance() {
  const NodeSpace &nodes = this->discretization.nodes();
  NodalVector mode(activity.size());
  for (std::size_t i = 0; i < nodes.n_owned; ++i)
    mode[i] = environment.is_held[i] != 0 ? 0 : 1;
  this->system.apply_whole(mode, correction);
  const double stiffness = nodes.dot(mode, correction, 1);
  const double shift = stiffness > 0 ? nodes.dot(mode, residual, 1) / stiffness : 0;
  for (std::size_t i = 0; i < activity.size(); ++i)
    activity[i] += shift * mode[i];
  update_residual();
}

template <int dim>
void Diffusion<dim>::solve(const PointVector &hydrostatic_stress, const double reduction,
                           const double tolerance) {
  if (step == 0)
    return;
  AssertDimension(hydrostatic_stress.size(), this->discretization.n_points());
  const NodeSpace &nodes = this->discretization.nodes();
  lattice->set_stress(smoothed_stress->project(hydrostatic_stress, reduction, tolerance));
  stores.update_sites(time);
  stores.prepare_traps(temperature, effective_step);
  environment.hold([&](const std::size_t node) { return surface_state(node); }, activity);
  for (std::size_t i = 0; i < lattice->gauge.size(); ++i)
    activity[i] /= environment.is_held[i] != 0 ? lattice->gauge[i] : 1;
  nodes.complete(activity, 1);
  this->system.asymmetric_term = nullptr;
  if (lattice->has_drift)
    this->system.asymmetric_term = [&](const NodalVector &field, NodalVector &product) {
      lattice->add_drift(field, product);
    };
  this->system.is_fixed = environment.is_held;
  crack_edges = environment.crack_edges(lattice->conductivity, activity);
  if (auto *transport = transport_operator_of(this->system))
    transport->relieve_fronts();
  update_residual();

  const bool is_linear = !stores.has_traps() && !environment.has_inflows();
  const bool is_final = reduction <= tolerance;
  for (unsigned int iteration = 0;; ++iteration) {
    double energy = 0;
    for (std::size_t i = 0; i < activity.size(); ++i)
      energy += this->system.nodal_term[i] * activity[i] * activity[i];
    energy = Utilities::MPI::sum(energy, nodes.communicator);
    const double size = this->solver.solve(
        residual, correction, {is_linear ? reduction : 0.01, tolerance * tolerance * energy});
    for (std::size_t i = 0; i < activity.size(); ++i)
      activity[i] += correction[i];
    if (is_linear && !is_final) {
      update_concentration();
      break;
    }
    update_residual();
    if (is_linear || size <= 100 * tolerance * tolerance * energy)
      break;
    if (iteration == 300)
      throw NoConvergence("Newton's method for the hydrogen did not converge");
  }
  if (is_final)
    restore_balance();
  embrittlement->compute_toughness_factors(toughness_factor);
}

template <int dim>
NodalVector Diffusion<dim>::entering() const {
  NodalVector result = inflow;
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] -= environment.is_held[i] != 0 ? residual[i] : 0;
  return result;
}

template <int dim>
std::array<double, 2> Diffusion<dim>::throughput() const {
  std::array<double, 2> sums{};
  for (const double flow : entering())
    sums[flow > 0 ? 0 : 1] += std::abs(flow);
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), 2, MPI_DOUBLE, MPI_SUM,
                this->discretization.communicator);
  return sums;
}

template <int dim>
void Diffusion<dim>::accept_step() {
  const NodeSpace &nodes = this->discretization.nodes();
  for (Meter &meter : meters) {
    if (step == 0)
      break;
    NodalVector gain = entering();
    std::array<NodalVector, 2> shares;
    if (meter.place)
      shares = environment.shares_by_kind(*meter.place);
    for (std::size_t i = 0; i < gain.size(); ++i)
      gain[i] = meter.place ? shares[0][i] * inflow[i] + shares[1][i] * (gain[i] - inflow[i])
                            : gain[i] + made[i];
    meter.rate = nodes.dot(NodalVector(gain.size(), 1), gain, 1);
    // By the formula that the stores follow, so that the two balance.
    meter.last_gain = trend * meter.last_gain + effective_step * meter.rate;
    meter.total += meter.last_gain;
  }
  const double outflow = step > 0 && stores.has_traps() ? throughput()[1] : 0;
  older_outflow = last_step > 0 ? last_outflow : outflow;
  last_outflow = outflow;
  total_change = step > 0 ? total_change + stores.departure(0) : 0;
  largest_trend = step > 0 ? trend_without_maximum() : infinity;
  stores.accept();
  accepted_activity = activity;
  accepted_time = time;
  last_step = std::exchange(step, 0.0);
}

template <int dim>
void Diffusion<dim>::reject_step() {
  stores.reject();
  activity = accepted_activity;
  step = 0;
  time = accepted_time;
  set_temperature(time);
}

template <int dim>
double Diffusion<dim>::effective_diffusivity() const {
  return lattice->smallest_diffusivity / retardation();
}

template <int dim>
double Diffusion<dim>::retardation() const {
  if (!stores.has_traps())
    return 1;
  MPI_Comm communicator = this->discretization.communicator;
  return Utilities::MPI::max(
      stores.retardation(largest_value(concentration(), communicator), temperature), communicator);
}

template <int dim>
double Diffusion<dim>::given_concentration() const {
  const auto unstressed = [&](const std::size_t node) {
    SurfaceState state = surface_state(node);
    state.enrichment = 1;
    return state;
  };
  return std::max(environment.peak_supplies(unstressed, false)[0],
                  largest_value(concentration(), this->discretization.communicator));
}

template <int dim>
std::array<Mask, 2> Diffusion<dim>::held_nodes() const {
  std::array<NodalVector, 2> activities;
  for (const unsigned int doublings : {0, 1}) {
    activities[doublings].resize(activity.size());
    environment.hold(
        [&](const std::size_t node) {
          SurfaceState state = surface_state(node);
          state.enrichment *= 1 + doublings;
          return state;
        },
        activities[doublings]);
  }
  Mask ignores_stress(activity.size());
  for (std::size_t i = 0; i < activity.size(); ++i)
    ignores_stress[i] = activities[1][i] < activities[0][i] ? 1 : 0;
  return {environment.is_held, ignores_stress};
}

template <int dim>
CellNodeVector Diffusion<dim>::coverage() const {
  return is_active() ? embrittlement->coverage() : concentration();
}

template <int dim>
std::vector<double> Diffusion<dim>::concentration_scales() const {
  std::vector<double> scales(this->discretization.n_cells(),
                             this->discretization.nodes().largest_magnitude(activity, 1));
  for (std::size_t c = 0; c < scales.size(); ++c)
    scales[c] *= lattice->solubility[c * this->discretization.per_cell];
  return scales;
}

template class Diffusion<2>;
template class Diffusion<3>;

namespace {
EMBRITTLE_REGISTER_TEMPLATE(Diffusion, Diffusion, "default", "")
} // namespace
} // namespace Embrittle
