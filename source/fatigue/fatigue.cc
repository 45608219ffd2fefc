#include "fatigue.h"

#include <embrittle/discretization/places.h>

namespace Embrittle {

bool has_fatigue(const Parameters &parameters) {
  const auto names = Registry<FatigueModel>::names();
  return std::any_of(names.begin(), names.end(), [&](const std::string &name) {
    return comparable(name) == comparable(parameters.text("Fatigue/Model"));
  });
}

template <int dim>
void Fatigue<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_choice("Fatigue/Model", {"none", "growth law"},
                            "With a model the loads cycle, and those given are the peaks. "
                            "'growth law' grows the cracks at the rate of a given law. The others "
                            "lower the toughness of a phase field: "
                            "'Carrara' sums the rises of the energy. 'generalised' has a Paris "
                            "exponent, a mean stress effect and an endurance limit to fit.");
  for (const std::string &name : Registry<FatigueModel>::names())
    parameters.add_choice("Fatigue/Model", name);
  parameters.declare_choice(
      "Fatigue/Cycles", {"jumped", "resolved"},
      "'jumped' is cycle jumping: it holds the peak load, and adds the damage of many cycles in a "
      "step. 'resolved' follows each one up and down.");
  LoadCycles::declare_parameters(parameters);
  IntensityControl<dim>::declare_parameters(parameters);
  Precrack<dim>::declare_parameters(parameters);
  Registry<FatigueModel>::declare_classes(parameters);
}

template <int dim>
Fatigue<dim>::Fatigue(const ProblemContext<dim> &context, const std::string &kind)
    : CoupledProblem<dim>(context) {
  const Parameters &parameters = context.parameters;
  if (!has_fatigue(parameters) || parameters.choice("Fatigue/Cycles") != kind)
    return;
  if (!can_break(parameters))
    parameters.fail("Fatigue/Model", "fatigue lowers the toughness, and with Fracture/Model = none "
                                     "there is none. Choose a Fracture/Model.");
  model = Registry<FatigueModel>::create(parameters.choice("Fatigue/Model"), parameters);
  cycles.emplace(parameters, this->specimen.communicator);
  if (cycles->start >= parameters.number("Time/End time"))
    parameters.warn("Fatigue/Start time", "the run ends before its first cycle. The End time "
                                          "counts from t = 0, and takes in the soak.");
  if (cycles->start > 0) // steps land on the jumps of all formulas that are read
    parameters.parse("Fatigue/Start time", "t >= " + format_number(cycles->start, 17), "", {},
                     of_time);
  if (!parameters.text(IntensityControl<dim>::path).empty())
    control.emplace(context, *cycles);

  crack_model = Registry<CrackModel>::create(parameters.choice("Fracture/Model"), parameters);
  // Such a model would soften all over as Gc falls, and never form a crack.
  if (crack_model->degradation(0.5, {1, 1, 1, 1, 1}).value !=
      crack_model->degradation(0.5, {1, 1, 1, 0.5, 1}).value)
    parameters.fail("Fatigue/Model",
                    "the stiffness of the Fracture/Model '" + parameters.choice("Fracture/Model") +
                        "' depends on Gc, which fatigue takes away. Choose AT1 or AT2.");
  const auto by_region = [&](const std::string &path) {
    return path.empty() ? everywhere(context.discretization, Expression(0))
                        : required_by_region(parameters, this->specimen, path);
  };
  young_modulus = by_region("Material/Young modulus");
  fracture_energy = by_region("Material/Fracture energy");
  length_scale = by_region("Material/Length scale");
  model_value = by_region(crack_model->regional_parameter());

  const auto add = [&](const std::string &name, Side &side) {
    context.state.add(name, State<dim>::Kind::history, side.accepted);
    context.state.add_iterate(State<dim>::Kind::history, side.trial);
  };
  // Under a stress that stays, as resolved cycles may have, a valley can be the worse end too.
  sides.resize((cycles->lowest() < 0 || kind == "resolved") && !model->sums_rises() ? 2 : 1);
  add("fatigue history", sides[0]);
  if (sides.size() > 1) {
    add("reversed fatigue history", sides[1]);
    context.state.allow_missing("reversed fatigue history");
  }
  if (model->endurance_energy() > 0)
    add("severest cycle", severest);
  if (Precrack<dim>::is_wanted(parameters, this->specimen))
    precrack.emplace(context.state);
  context.state.add("fatigue time", accepted_time);
  context.state.add("cycles so far", accepted_cycles);
  context.state.add("cycles before the start", accepted_before_start);
  context.state.add("fatigue level", accepted_level);
  context.state.add("fatigue load factor", accepted_factor);
  context.fields.offer_computed("fatigue_history", Layout::points, [this] { return histories(); })
      .unit = model->sums_rises() ? "MPa" : "";
}

template <int dim>
void Fatigue<dim>::setup() {
  cycles->go_on_from(accepted_time, accepted_cycles, accepted_before_start);
  const auto values = [&](const std::vector<PlacedValue<dim>> &by_region) {
    return values_at_points(this->discretization, by_region);
  };
  const PointVector young = values(young_modulus), toughness = values(fracture_energy),
                    length = values(length_scale), regional = values(model_value);
  // A model without a threshold is strongest near 1/4, as AT2 is.
  const double strongest = crack_model->dissipation(0).first > 0 ? 0 : 0.25;
  const double resistance =
      crack_model->dissipation(strongest).first / crack_model->normalisation();
  materials.resize(young.size());
  for (std::size_t p = 0; p < materials.size(); ++p) {
    const auto g =
        crack_model->degradation(strongest, {young[p], toughness[p], length[p], 1, regional[p]});
    materials[p] = {toughness[p], length[p],
                    -g.value / g.first * resistance * toughness[p] / length[p], 1};
  }
}

template <int dim>
void Fatigue<dim>::begin_step(const double time, const double step) {
  now = time;
  duration = step;
  if (use_fields(young_modulus) || use_fields(fracture_energy) || use_fields(model_value))
    Fatigue::setup();
}

template <int dim>
double Fatigue<dim>::solve(typename CoupledProblem<dim>::Accuracy /*accuracy*/) {
  add_cycles();
  if (precrack && precrack->is_under_way())
    precrack->add(*problems, gains_of_cycle(), duration);
  return 0; // the history follows the other fields, which have their own tests
}

template <int dim>
double Fatigue<dim>::next_stop(const double time) const {
  return std::min(next_turn(time), precrack ? precrack->next_stop(time) : infinity);
}

template <int dim>
PointVector Fatigue<dim>::gains_of_cycle() const {
  const Cycles &cycle = cycles->block_at(now).cycles[0];
  const double severity = model->severity(std::max(cycle.valley / cycle.peak, -1.0));
  PointVector energy = energies();
  for (double &value : energy)
    value *= severity * value > model->endurance_energy() ? severity : 0;
  return gains(energy);
}

template <int dim>
double Fatigue<dim>::telling_history() const {
  constexpr double clearly_fallen = 0.7, longest = 1e30;
  double history = longest;
  for (std::size_t p = 0; p < materials.size(); ++p)
    while (history > 1 / longest &&
           model->toughness_factor(history / 2, material_at(p)) < clearly_fallen)
      history /= 2;
  return dealii::Utilities::MPI::min(history, this->specimen.communicator);
}

template <int dim>
void Fatigue<dim>::accept_step() {
  const double factor = load_factor(now);
  accepted_level = level();
  accepted_factor = factor;
  accepted_time = now;
  accepted_cycles = cycles->cycles_until(now);
  accepted_before_start = cycles->n_before_start;
  for (Side &side : sides)
    side.accepted = side.trial;
  severest.accepted = severest.trial;
  if (control) // the steps of a pre-crack tell nothing of its speed
    control->accept_step(*problems, precrack && precrack->is_under_way() ? 0 : duration);
  if (!precrack)
    return;
  precrack->accept_step(*problems, now);
  const CycleBlock &block = cycles->block_at(now);
  if (precrack->awaits_peak() && block.cycles[0].peak > 0 &&
      accepted_level > (1 - 1e-9) * block.cycles[0].peak)
    precrack->begin_if_due(*problems, now, block.cycle_time, histories(), gains_of_cycle(),
                           telling_history());
}

template <int dim>
void Fatigue<dim>::reject_step() {
  now = accepted_time;
  for (Side &side : sides)
    side.trial = side.accepted;
  severest.trial = severest.accepted;
  if (precrack)
    precrack->reject_step();
}

template <int dim>
double Fatigue<dim>::load_factor(const double time) const {
  if (time > 0 && time == accepted_time)
    return accepted_factor;
  return next_level(time) * factor_per_level(time);
}

template <int dim>
FatigueProperties Fatigue<dim>::material_at(const std::size_t point) const {
  FatigueProperties material = materials[point];
  material.hydrogen_factor = problems->diffusion().toughness_factor[point];
  return material;
}

template <int dim>
double Fatigue<dim>::history_at(const std::size_t point) const {
  return std::max(sides.front().trial[point], sides.back().trial[point]) +
         (precrack ? precrack->history[point] : 0);
}

template <int dim>
PointVector Fatigue<dim>::histories() const {
  PointVector history(this->discretization.n_points());
  for (std::size_t p = 0; p < history.size(); ++p)
    history[p] = history_at(p);
  return history;
}

template <int dim>
std::optional<PointVector> Fatigue<dim>::toughness_factor() const {
  PointVector factors(materials.size());
  for (std::size_t p = 0; p < factors.size(); ++p)
    factors[p] = std::max(model->toughness_factor(history_at(p), material_at(p)), 1e-12);
  return factors;
}

template <int dim>
PointVector Fatigue<dim>::energies() const {
  PointVector result = problems->elasticity().driving_energy;
  for (std::size_t p = 0; p < result.size(); ++p)
    result[p] = std::max(result[p], 0.0) * problems->phase_field().degradation[p];
  return result;
}

template <int dim>
PointVector Fatigue<dim>::gains(PointVector energy) const {
  const double exponent = model->exponent();
  for (std::size_t p = 0; p < energy.size(); ++p) {
    const double share = energy[p] / model->reference_energy(material_at(p));
    energy[p] = exponent == 1 ? share : std::pow(share, exponent);
  }
  return energy;
}

template <int dim>
double Fatigue<dim>::endured_share(const std::size_t point, const double severe_energy) {
  if (severest.trial.empty())
    return 0;
  const double limit = model->endurance_energy();
  severest.trial[point] = std::max(severest.accepted[point], severe_energy);
  if (severest.accepted[point] > limit)
    return 0;
  return severe_energy > limit ? std::pow(limit / severe_energy, model->exponent()) : 1;
}

template class Fatigue<2>;
template class Fatigue<3>;

} // namespace Embrittle
