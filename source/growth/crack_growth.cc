#include "crack_growth.h"

#include "sheared_fronts.h"

namespace Embrittle {

template <int dim>
CrackGrowth<dim>::CrackGrowth(const ProblemContext<dim> &context)
    : CrackedBody<dim>(context, has_growth_law(context.parameters), "Fatigue/Model") {
  if (!this->cracks)
    return;
  const Parameters &parameters = context.parameters;
  life.emplace(parameters, this->specimen.communicator);
  reader.emplace(context);
  if (parameters.choice("Fatigue/Flaw shape") != "free")
    parameters.fail("Fatigue/Flaw shape", "with finite elements a front takes its own shape. "
                                          "Remove this line, or set Solver/Method = handbook.");
  if (life->assessment.size_factor != 1)
    parameters.fail("Study/Assessment/Size factor",
                    "finite elements take the flaw as it is. Enlarge that, and remove this line.");
  if (!parameters.text("Material/Length scale").empty())
    parameters.note("Material/Length scale",
                    "a growth law needs none, and sizes the cells by the crack.");
  FlawState unsolved;
  unsolved.tips.emplace_back().toughness =
      life->toughness(parameters.text("Material/Toughness").empty() &&
                              parameters.text("Material/Fracture energy").empty()
                          ? infinity
                          : 1);
  life->require_toughness(unsolved);

  accepted.shown = accepted.cracks = this->cracks;
  describe(accepted);
  first_length = accepted.state.crack_length;
  stop_length = first_length + parameters.number_if_set("Time/Stop at growth").value_or(infinity);
  constexpr double usual_leak_depth = 0.95; // the last of the wall takes next to no cycles
  if (const FlawedWall<dim> *wall = as_flawed_wall(this->specimen.geometry());
      wall != nullptr && !wall->is_through)
    leak_length = life->leak_depth.value_or(usual_leak_depth) * wall->wall;
  context.state.add_list("sharp cracks", stored);
}

template <int dim>
void CrackGrowth<dim>::meet(Problems<dim> &all) {
  CrackedBody<dim>::meet(all);
  given.emplace(all);
  if (all.elasticity().has_finite_strains() && !all.elasticity().is_plastic())
    this->parameters.fail(
        "Material/Strains",
        "a growth law adds up the K of its loads, which needs small strains. Set 'small'.");
  if (all.elasticity().has_solid_models())
    this->parameters.fail("Material/Model",
                          "a growth law goes by the K of an elastic body. Set it to 'elastic'; the "
                          "Yield strength still counts for the assessment.");
}

template <int dim>
void CrackGrowth<dim>::check() const {
  if (!this->problems->elasticity().is_active())
    this->parameters.fail("Fatigue/Model", "the case has no load to cycle. Give one, in Loading.");
}

template <int dim>
void CrackGrowth<dim>::setup() {
  if (stored != loaded)
    load();
}

template <int dim>
double CrackGrowth<dim>::load_factor(const double time) const {
  return life->levels(std::min(accepted.time, time), time)[0];
}

template <int dim>
NominalLoads<dim> CrackGrowth<dim>::nominal_loads(const double time) const {
  const Elasticity<dim> &elasticity = this->problems->elasticity();
  const double level = elasticity.load_factor();
  const auto force = elasticity.given_force(time, 1);
  return given->nominal(force ? *force : level != 0 ? elasticity.force() / level : 0, time, 1);
}

template <int dim>
std::vector<double> CrackGrowth<dim>::strides() const {
  // A path that turns by more than this in a step gets shorter steps, but a kink needs no end of
  // them.
  constexpr double gentle_turn = 0.05, shortest = 0.3;
  // A front's waves die out only if K sees them no more sharply than over this share of the room.
  constexpr double stable_width = 1. / 6;
  const auto &points = accepted.cracks->front.points;
  std::vector<double> result;
  for (const FrontTip &each : accepted.tips) {
    const FrontPoint<dim> &point = points[result.size()];
    const double reach =
        dim == 2 ? point.room * std::clamp(gentle_turn / std::abs(each.turn), shortest, 1.0)
                 : this->cells->width_at(point) / stable_width;
    result.push_back(reach * life->rates->stride(each.tip));
  }
  return result;
}

template <int dim>
double CrackGrowth<dim>::next_stop(const double time) const {
  // A step aims just past the end of the run, and so needs no second try to locate it.
  constexpr double past = 1.02, least_share = 0.1;
  const GrowthRates &rates = *life->rates;
  const FlawState &state = accepted.state;
  const double margin = 1 - life->assess(state, life->all_levels()).utilisation;
  const double share = margin > 0 && accepted.rise > 0
                           ? std::clamp(past * margin / accepted.rise, least_share, 1.0)
                           : 1;
  const std::vector<double> allowed = strides();
  double latest = this->parameters.number("Time/End time");
  for (std::size_t i = 0; i < allowed.size(); ++i) {
    const double rest =
        i == state.deepest ? std::min(leak_length, stop_length) - state.crack_length : infinity;
    const double distance = std::min(share * allowed[i], past * std::max(rest, 1e-3 * allowed[i]));
    latest = rates.time_after(accepted.tips[i].tip, time, distance / accepted.acceleration, latest);
  }
  return latest;
}

template <int dim>
bool CrackGrowth<dim>::plan_step(const double time) {
  constexpr double least_move =
      0.5; // of a cell: less would change nothing but the rounding of the rings
  const auto &points = accepted.cracks->front.points;
  const std::vector<double> allowed = strides();
  require_openings(accepted.cracks->front, accepted.tips, *life->rates, time);
  std::vector<double> turns;
  moves.clear();
  bool moves_any = false;
  for (const FrontTip &each : accepted.tips) {
    const std::size_t i = moves.size();
    const double growth = life->rates->growth(each.tip, accepted.time, time);
    const double move = std::clamp(each.owed + accepted.acceleration * growth, 0.0, 2 * allowed[i]);
    const bool shows =
        move > std::min(least_move * this->cells->size_at(points[i]), allowed[i] / 2);
    moves.push_back(shows || dim == 3 ? move : 0);
    turns.push_back(each.turn);
    moves_any = moves_any || shows;
  }
  if (!moves_any)
    moves.assign(moves.size(), 0);
  trial = {time,
           moves_any ? accepted.cracks->advanced(moves, turns) : accepted.cracks,
           {},
           accepted.state,
           accepted.acceleration,
           accepted.rise};
  trial.breach = trial.cracks->breach;
  // With no tip or no body left there is nothing to solve, so the last state stands for that one.
  if (trial.breach > Breach::through_wall) {
    trial.cracks = accepted.cracks;
    moves.assign(moves.size(), 0);
  }
  this->cracks = trial.cracks;
  return true;
}

template <int dim>
void CrackGrowth<dim>::begin_step(const double time, const double step) {
  CrackedBody<dim>::begin_step(time, step);
  is_read = false;
}

template <int dim>
auto CrackGrowth<dim>::current() -> const Stand & {
  if (std::exchange(is_read, true))
    return trial;
  trial.tips = reader->read(*this->problems, this->integrals(), *life, trial.time, trial.state);
  wanted_length = infinity;
  if (!accepted.tips.empty())
    carry_growth();
  describe(trial);
  const Geometry<dim> &geometry = this->specimen.geometry();
  const FlawedWall<dim> *wall = as_flawed_wall(geometry);
  const FlawState &state = trial.state;
  if (wall != nullptr && state.surface_length)
    trial.state.reference_stress = wall->limit_stress(
        nominal_loads(trial.time),
        {std::min(state.crack_length, 0.99 * wall->wall), *state.surface_length / 2});
  else if (geometry.ligament())
    trial.state.reference_stress =
        geometry.reference_stress(nominal_loads(trial.time), state.crack_length);

  const std::vector<double> allowed = strides();
  double share = 0;
  for (std::size_t i = 0; i < allowed.size(); ++i)
    share = std::max(share, moves[i] / allowed[i]);
  if (constexpr double telling = 0.3; share > telling) // a shorter step shows only the noise of K
    trial.rise = (life->assess(state, life->all_levels()).utilisation -
                  life->assess(accepted.state, life->all_levels()).utilisation) /
                 share;
  return trial;
}

template <int dim>
void CrackGrowth<dim>::carry_growth() {
  constexpr double largest_change = 0.5;    // of the growth, as a share of the stride
  constexpr double most_acceleration = 1.3; // more than a stride gives is no trend
  const std::vector<double> allowed = strides();
  const auto &points = trial.cracks->front.points;
  double predicted = 0, corrected = 0, change = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::size_t origin = accepted.cracks->front.nearest(points[i].position);
    const FrontTip &before = accepted.tips[origin];
    const double early = life->rates->growth(before.tip, accepted.time, trial.time);
    const double growth =
        life->rates->growth(before.tip.halfway_to(trial.tips[i].tip), accepted.time, trial.time);
    trial.tips[i].owed = before.owed + growth - moves[origin];
    predicted += early * early;
    corrected += early * growth;
    change = std::max(change, 2 * std::abs(growth - early) / allowed[origin]);
  }
  trial.acceleration =
      predicted > 0 ? std::clamp(corrected / predicted, 1 / most_acceleration, most_acceleration)
                    : 1;
  if (change > 0)
    wanted_length = (trial.time - accepted.time) * std::sqrt(largest_change / change);
}

template <int dim>
void CrackGrowth<dim>::describe(Stand &stand) const {
  const CrackSize &size = stand.cracks->size;
  const auto owed_at = [&](const std::size_t i) {
    return stand.tips.empty() ? 0 : stand.tips[i].owed;
  };
  FlawState &state = stand.state;
  state.tips.assign(stand.cracks->front.points.size(), {});
  for (std::size_t i = 0; i < stand.tips.size(); ++i)
    state.tips[i] = stand.tips[i].tip;
  state.deepest = size.deepest;
  state.surface = size.surface;
  state.crack_length = size.length + owed_at(size.deepest);
  state.surface_length = size.surface_length;
  if (size.surface_length > 0)
    *state.surface_length += 2 * owed_at(size.surface.value_or(0));
}

template <int dim>
void CrackGrowth<dim>::accept_step() {
  current();
  previous = std::exchange(accepted, trial);
  save();
}

template <int dim>
void CrackGrowth<dim>::reject_step() {
  trial = accepted;
  this->cracks = accepted.cracks;
}

template <int dim>
void CrackGrowth<dim>::save() {
  const FlawState &state = accepted.state;
  stored = {accepted.time,
            accepted.acceleration,
            accepted.rise,
            static_cast<double>(accepted.breach),
            state.reference_stress ? 1. : 0.,
            state.reference_stress.value_or(0),
            state.yield_strength.value_or(-1)};
  accepted.cracks->save(stored);
  for (const auto &[tip, turn, owed, opening, shear] : accepted.tips)
    stored.insert(stored.end(), {tip.intensity.unit, tip.intensity.staying, 1 / tip.toughness,
                                 tip.concentration, tip.temperature, turn, owed, opening, shear});
  loaded = stored;
}

template <int dim>
void CrackGrowth<dim>::load() {
  const double *next = stored.data();
  accepted.time = next[0];
  accepted.acceleration = next[1];
  accepted.rise = next[2];
  accepted.breach = static_cast<Breach>(next[3]);
  accepted.state.reference_stress = next[4] != 0 ? std::optional(next[5]) : std::nullopt;
  accepted.state.yield_strength = next[6] >= 0 ? std::optional(next[6]) : std::nullopt;
  next += 7;
  accepted.shown = accepted.cracks = accepted.cracks->loaded(next);
  accepted.tips.clear();
  for (std::size_t i = 0; i < accepted.cracks->front.points.size(); ++i, next += 9)
    accepted.tips.push_back(
        {{{next[0], next[1]}, 1 / next[2], next[3], next[4]}, next[5], next[6], next[7], next[8]});
  describe(accepted);
  previous = accepted;
  loaded = stored;
  reject_step();
}

template class CrackGrowth<2>;
template class CrackGrowth<3>;

namespace {
EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, CrackGrowth, "crack growth", "")
} // namespace
} // namespace Embrittle
