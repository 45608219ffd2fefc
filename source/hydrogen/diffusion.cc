#include <embrittle/discretization/places.h>
#include <embrittle/problems/diffusion.h>
#include <embrittle/problems/material.h>

#include "embrittlement.h"
#include "stress_projection.h"
#include "time_integration.h"

namespace Embrittle {
using namespace dealii;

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
      environment(std::make_shared<Environment<dim>>(context.parameters, context.discretization)) {
  for (const std::string &name : context.parameters.list("Output/Flux boundaries"))
    meters.push_back({this->specimen.place("Output/Flux boundaries", name)});
  bool has_hydrogen = environment->has_hydrogen() || stores.has_filled_traps();
  for (const auto &entry : this->specimen.values_by_region("Hydrogen/Initial concentration")) {
    initial_concentration.push_back(entry);
    has_hydrogen = has_hydrogen || !entry.value.is_zero();
  }
  if (has_hydrogen)
    activate(context);
}

template <int dim>
void Diffusion<dim>::activate(const ProblemContext<dim> &context) {
  if (is_active())
    return;
  balance = std::make_shared<HydrogenBalance<dim>>(context.parameters, stores, *environment,
                                                   this->system, this->solver);
  embrittlement =
      std::make_shared<Embrittlement<dim>>(context.parameters, context.discretization, stores);
  smoothed_stress = std::make_shared<StressProjection<dim>>(context);
  integration = std::make_shared<TimeIntegration<dim>>(context.discretization, context.state,
                                                       stores, *environment, *balance);
  stores.add_to(context.state);
  context.state.add_iterate(State<dim>::Kind::nodal, balance->activity);
  context.state.add("activity", State<dim>::Kind::nodal, balance->accepted_activity);
  context.state.add("transport time", accepted_time);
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
  balance->setup();
  stores.setup(time);
  embrittlement->setup();
  environment->setup();
  smoothed_stress->setup();
  set_temperature(time);
}

template <int dim>
void Diffusion<dim>::check() const {
  environment->check();
  if (is_active())
    balance->lattice.check();
}

template <int dim>
void Diffusion<dim>::set_temperature(const double at_time) {
  const Discretization<dim> &discretization = this->discretization;
  Fields<dim> &fields = discretization.fields();
  if (fields.has("temperature") && fields["temperature"].layout != Layout::uniform) {
    const NodalVector nodal_temperature = fields["temperature"].at_nodes();
    stores.local_temperature = discretization.by_cell(nodal_temperature);
    temperature =
        discretization.integral_by_cell(stores.local_temperature) / discretization.volume();
    balance->lattice.set_temperatures(nodal_temperature);
    embrittlement->set_temperatures(nodal_temperature);
  } else {
    temperature = temperature_schedule.at_time(at_time);
    balance->lattice.set_temperature(temperature);
    embrittlement->set_temperature(temperature);
  }
  balance->temperature = temperature;
  embrittlement->compute_toughness_factors(toughness_factor);
}

template <int dim>
void Diffusion<dim>::initialise() {
  stores.initialise_by_region(initial_concentration, temperature);
  const unsigned int *nodes = this->discretization.nodes().of_cell(0);
  for (std::size_t i = 0; i < concentration().size(); ++i)
    balance->activity[nodes[i]] = concentration()[i] / balance->lattice.solubility[i];
  this->discretization.nodes().complete(balance->activity, 1);
  balance->accepted_activity = balance->activity;
  embrittlement->compute_toughness_factors(toughness_factor);
}

template <int dim>
void Diffusion<dim>::begin_step(const double new_time, const double new_step) {
  const Discretization<dim> &discretization = this->discretization;
  time = new_time;
  step = new_step;
  // The activity is the first guess, which must follow the solubility if that is not to be far off.
  const NodalVector before = balance->lattice.surface_solubility;
  set_temperature(time);
  for (std::size_t i = 0; i < balance->lattice.thermal.gauge.size(); ++i)
    balance->activity[i] *= discretization.nodes().is_hanging(i)
                                ? 1
                                : before[i] / balance->lattice.surface_solubility[i];
  environment->set_time(time);
  PointVector rates(discretization.n_points());
  share_errors(discretization.communicator, [&] {
    for (std::size_t p = 0; p < rates.size(); ++p)
      rates[p] = source(discretization.points[p], time);
  });
  balance->made = made_by_source = made_at_nodes(rates);
  integration->begin_step(step);
  balance->begin_step(integration->formula.effective_step);
}

template <int dim>
NodalVector Diffusion<dim>::made_at_nodes(const PointVector &rates) const {
  NodalVector result(balance->activity.size());
  this->discretization.integrate(&rates, nullptr, result, 1, 0);
  this->discretization.nodes().condense(result, 1);
  return result;
}

template <int dim>
void Diffusion<dim>::set_extra_source(const PointVector &rates, const double largest) {
  balance->made = made_at_nodes(rates);
  std::transform(balance->made.begin(), balance->made.end(), made_by_source.begin(),
                 balance->made.begin(), std::plus<>());
  largest_extra_source = largest;
}

template <int dim>
void Diffusion<dim>::follow_cracks(const NodalVector &phase_field) {
  environment->follow_cracks(phase_field);
}

template <int dim>
std::array<NodalVector *, 2> Diffusion<dim>::first_guesses() {
  return {&balance->activity, &smoothed_stress->smooth};
}

template <int dim>
void Diffusion<dim>::solve(const PointVector &hydrostatic_stress, const double reduction,
                           const double tolerance) {
  if (step == 0)
    return;
  AssertDimension(hydrostatic_stress.size(), this->discretization.n_points());
  balance->lattice.set_stress(smoothed_stress->project(hydrostatic_stress, reduction, tolerance));
  stores.update_sites(time);
  balance->solve(reduction, tolerance);
  embrittlement->compute_toughness_factors(toughness_factor);
}

template <int dim>
double Diffusion<dim>::time_error() const {
  return is_active() ? integration->error(step, largest_extra_source) : 0;
}

/// The departure from the extrapolation is passed through the step's own matrix, which takes from
/// it what diffusion forgets within the step.
template <int dim>
std::array<PointVector, 2> Diffusion<dim>::toughness_trend() {
  std::array<PointVector, 2> result;
  result.fill(PointVector(this->discretization.n_points()));
  if (step == 0)
    return result;
  // Not the toughness_factor, to which a subclass may have added effects of its own.
  PointVector present;
  embrittlement->compute_toughness_factors(present);
  std::vector<CellNodeVector> solved;
  for (const auto &store : stores.all)
    solved.push_back(store.amount);
  balance->add_response_to(integration->departure_rates(step));
  embrittlement->compute_toughness_factors(result[1]);
  stores.reject();
  embrittlement->compute_toughness_factors(result[0]);
  for (std::size_t s = 0; s < solved.size(); ++s)
    stores.all[s].amount = std::move(solved[s]);

  for (PointVector &factors : result)
    for (std::size_t p = 0; p < factors.size(); ++p)
      factors[p] = std::abs(factors[p] / present[p] - 1);
  return result;
}

template <int dim>
PointVector Diffusion<dim>::toughness_factor_at(const double level) const {
  return embrittlement->toughness_factors_at(level, temperature);
}

template <int dim>
bool Diffusion<dim>::has_wet_cracks() const {
  return is_active() && environment->has_wet_cracks();
}

template <int dim>
double Diffusion<dim>::exposed_area() const {
  return environment->exposed_area();
}

template <int dim>
const std::vector<bool> &Diffusion<dim>::exposure() const {
  return environment->exposure();
}

template <int dim>
const std::vector<double> &Diffusion<dim>::cell_diffusivities() const {
  return balance->lattice.diffusivities;
}

template <int dim>
void Diffusion<dim>::accept_step() {
  const NodeSpace &nodes = this->discretization.nodes();
  for (Meter &meter : meters) {
    if (step == 0)
      break;
    NodalVector gain = balance->entering();
    std::array<NodalVector, 2> shares;
    if (meter.place)
      shares = environment->shares_by_kind(*meter.place);
    for (std::size_t i = 0; i < gain.size(); ++i)
      gain[i] = meter.place ? shares[0][i] * balance->inflow[i] +
                                  shares[1][i] * (gain[i] - balance->inflow[i])
                            : gain[i] + balance->made[i];
    meter.rate = nodes.dot(NodalVector(gain.size(), 1), gain, 1);
    // By the formula that the stores follow, so that the two balance.
    meter.last_gain = integration->formula.extrapolation * meter.last_gain +
                      integration->formula.effective_step * meter.rate;
    meter.total += meter.last_gain;
  }
  integration->accept_step(step);
  stores.accept();
  balance->accepted_activity = balance->activity;
  accepted_time = time;
  step = 0;
}

template <int dim>
void Diffusion<dim>::reject_step() {
  stores.reject();
  balance->activity = balance->accepted_activity;
  step = 0;
  time = accepted_time;
  set_temperature(time);
}

template <int dim>
double Diffusion<dim>::effective_diffusivity() const {
  return balance->lattice.smallest_diffusivity / retardation();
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
    SurfaceState state = balance->surface_state(node);
    state.enrichment = 1;
    return state;
  };
  return std::max(environment->peak_supplies(unstressed, false)[0],
                  largest_value(concentration(), this->discretization.communicator));
}

template <int dim>
std::array<Mask, 2> Diffusion<dim>::held_nodes() const {
  std::array<NodalVector, 2> activities;
  for (const unsigned int doublings : {0, 1}) {
    activities[doublings].resize(balance->activity.size());
    environment->hold(
        [&](const std::size_t node) {
          SurfaceState state = balance->surface_state(node);
          state.enrichment *= 1 + doublings;
          return state;
        },
        activities[doublings]);
  }
  Mask ignores_stress(balance->activity.size());
  for (std::size_t i = 0; i < balance->activity.size(); ++i)
    ignores_stress[i] = activities[1][i] < activities[0][i] ? 1 : 0;
  return {environment->is_held, ignores_stress};
}

template <int dim>
CellNodeVector Diffusion<dim>::coverage() const {
  return is_active() ? embrittlement->coverage() : concentration();
}

template <int dim>
std::vector<double> Diffusion<dim>::concentration_scales() const {
  std::vector<double> scales(this->discretization.n_cells(),
                             this->discretization.nodes().largest_magnitude(balance->activity, 1));
  for (std::size_t c = 0; c < scales.size(); ++c)
    scales[c] *= balance->lattice.solubility[c * this->discretization.per_cell];
  return scales;
}

template class Diffusion<2>;
template class Diffusion<3>;

namespace {
EMBRITTLE_REGISTER_TEMPLATE(Diffusion, Diffusion, "default", "")
} // namespace
} // namespace Embrittle
