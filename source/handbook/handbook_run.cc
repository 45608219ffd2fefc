#include "handbook_run.h"

#include <boost/math/tools/toms748_solve.hpp>

namespace Embrittle {
namespace {
LoadHistory loads_around(const Parameters &parameters,
                         const std::vector<std::array<double, 3>> &points) {
  return {parameters.formulas_of_time(), points, parameters.number("Time/End time"),
          parameters.number("Time/Precision")};
}

template <int dim>
std::vector<std::array<double, 3>> ends_of_section(const Geometry<dim> &geometry) {
  const Ligament<dim> ligament = geometry.ligament().value();
  std::vector<std::array<double, 3>> points;
  for (const double distance : {-ligament.crack_length, ligament.length}) {
    const dealii::Point<dim> point = ligament.tip + distance * ligament.direction;
    points.push_back({point[0], point[1], dim == 3 ? point[dim - 1] : 0});
  }
  return points;
}
} // namespace

template <int dim>
HandbookRun<dim>::HandbookRun(const Parameters &parameters)
    : life(parameters, MPI_COMM_SELF), flaw(parameters, life), parameters(parameters),
      timeline(parameters, loads_around(parameters, ends_of_section(*flaw.geometry)), {}),
      stops_at_start(parameters.choice("Time/Stop at") == "crack start"),
      now(moment(0, 0, flaw.first)), before_growth(now) {
  if (!life.rates && parameters.choice("Fatigue/Model") != "none")
    parameters.fail("Fatigue/Model",
                    "the handbook method has no phase field. Choose 'growth law'.");
  if (parameters.choice("Time/Stop at") == "steady growth")
    parameters.fail("Time/Stop at",
                    "'steady growth' needs a phase field Fatigue/Model. Choose another.");
  if (const auto growth =
          life.rates ? parameters.number_if_set("Time/Stop at growth") : std::nullopt)
    stop_length = flaw.first[0] + *growth;
  life.require_toughness(now.state);
  if (life.rates) // so that a law refuses what it must before anything is written
    life.rates->stride(now.state.tips[0]);
}

template <int dim>
auto HandbookRun<dim>::moment(const double from, const double time, const Size &size) const
    -> Moment {
  Moment result = {from, time, size, flaw.state(size, time), {}};
  result.point = life.assess(result.state, life.levels(from, time));
  return result;
}

template <int dim>
auto HandbookRun<dim>::growth(const FlawState &state, const double time) const -> Size {
  Size result{};
  for (std::size_t i = 0; life.rates && i < state.tips.size(); ++i)
    result[i] = life.rates->growth(state.tips[i], now.time, time);
  return result;
}

template <int dim>
auto HandbookRun<dim>::step_to(const double time) const -> Moment {
  if (!life.rates)
    return moment(now.time, time, now.size);
  Size stage = growth(now.state, time), mean = {stage[0] / 6, stage[1] / 6};
  for (const auto &[way, weight] : {std::pair(0.5, 1. / 3), {0.5, 1. / 3}, {1, 1. / 6}}) {
    const Size size = flaw.grown(now.size, {way * stage[0], way * stage[1]});
    stage = growth(flaw.state(size, now.time + way * (time - now.time)), time);
    mean = {mean[0] + weight * stage[0], mean[1] + weight * stage[1]};
  }
  return moment(now.time, time, flaw.grown(now.size, mean));
}

template <int dim>
auto HandbookRun<dim>::strides() const -> Size {
  Size result = flaw.room(now.size);
  for (std::size_t i = 0; life.rates && i < now.state.tips.size(); ++i)
    result[i] *= life.rates->stride(now.state.tips[i]);
  return result;
}

template <int dim>
double HandbookRun<dim>::excess(const Moment &end) const {
  return std::max(end.point.utilisation,
                  life.rates ? end.size[0] / std::min(flaw.last_length, stop_length) : 0) -
         1;
}

template <int dim>
auto HandbookRun<dim>::next_moment() -> Moment {
  const Size allowed = strides();
  double latest = timeline.end_time;
  for (std::size_t i = 0; life.rates && i < now.state.tips.size(); ++i)
    if (std::isfinite(allowed[i]))
      latest = life.rates->time_after(now.state.tips[i], now.time, allowed[i], latest);
  const auto step_until = [&](const double stop) {
    return step_to(timeline.propose(stop, [&](auto) { return timeline.longest_step; }).end);
  };
  // Loads or hydrogen that change in time may change the rate faster than the growth does.
  const auto is_too_long = [&](const Moment &end) {
    constexpr double largest_change = 0.5; // of the growth, as a share of the stride
    const Size early = growth(now.state, end.time), late = growth(end.state, end.time);
    return std::abs(late[0] - early[0]) > largest_change * allowed[0] ||
           std::abs(late[1] - early[1]) > largest_change * allowed[1];
  };
  Moment end = step_until(latest);
  while (end.time - now.time > 4 * timeline.least_step() && is_too_long(end))
    end = step_until((now.time + end.time) / 2);
  const double late = excess(end),
               early = late > 0 ? excess(moment(now.time, now.time, now.size)) : 0;
  if (early >= 0)
    return end;
  constexpr int bits = 26; // so that a fit sees a smooth life
  boost::uintmax_t most_trials = 100;
  const auto located = boost::math::tools::toms748_solve(
      [&](const double time) { return excess(step_to(time)); }, now.time, end.time, early, late,
      boost::math::tools::eps_tolerance<double>(bits), most_trials);
  return step_until(located.second);
}

template <int dim>
void HandbookRun<dim>::accept(const Moment &end, const bool keeps_row) {
  const bool has_grown = end.size != flaw.first;
  if (!has_grown && end.point.utilisation > before_growth.point.utilisation)
    before_growth = end;
  if (has_grown && !start_time) {
    start_time = now.time;
    add_loads(now, loads_at_start);
  }
  if (life.rates)
    life.rates->require_known(end.state.tips, now.time, end.time, guessed_time);
  now = end;
  flaw.least_concentration = now.state.tips[0].concentration;
  add_loads(now, present_loads);
  for (const auto &[name, value] : present_loads.entries)
    peaks.set(name, std::max(std::abs(std::get<double>(value)),
                             peaks.has_key(name) ? peaks.number(name) : 0));
  if (keeps_row)
    rows.push_back(row_of(now));

  // A flaw that is critical only for a peak that has passed lasts until the next.
  constexpr double located = 1 - 1e-9;
  const DiagramPoint point = life.assess(now.state, life.levels(now.time, now.time));
  if (point.utilisation > located || (life.rates && now.size[0] > located * flaw.last_length)) {
    failure = flaw.failure(now.state, now.time, point);
    if (!start_time) {
      start_time = now.time;
      loads_at_start = present_loads;
    }
  } else if (const std::string cause = has_grown ? flaw.objection(now.size) : ""; !cause.empty()) {
    throw RunError("At t = " + describe_time(now.time) + ", " + cause +
                   ". Check the sizes, or set Solver/Method = finite elements.");
  }
}

template <int dim>
std::optional<Stop> HandbookRun<dim>::stop() const {
  if (failure)
    return Stop{"failure", Verdict::failed};
  if (timeline.is_at_end())
    return Stop{"end time",
                std::isfinite(now.state.tips[0].toughness) ? Verdict::held : Verdict::open};
  if (stops_at_start && start_time)
    return Stop{"crack start"};
  return now.size[0] > (1 - 1e-9) * stop_length ? std::optional(Stop{"growth"}) : std::nullopt;
}

template <int dim>
void HandbookRun<dim>::follow(const bool keeps_rows) {
  for (accept(now, keeps_rows); !stop();) {
    const Moment end = next_moment();
    timeline.advance();
    ++n_steps;
    accept(end, keeps_rows);
  }
}

template <int dim>
void HandbookRun<dim>::add_loads(const Moment &end, Record &row) const {
  flaw.loads.add_columns(end.time, end.state.tips[0].temperature,
                         life.levels(end.from, end.time)[0], row);
}

template <int dim>
Record HandbookRun<dim>::row_of(const Moment &end) const {
  Record row{{{"step", static_cast<double>(n_steps)}}};
  row.set("time", end.time, "s");
  add_loads(end, row);
  life.add_columns(end.state, end.from, end.time, row);
  return row;
}

template <int dim>
Record HandbookRun<dim>::summary() const {
  const Stop end = stop().value_or(Stop{});
  const Record row = last_row();
  Record result{{{"status", failure ? "broke" : "finished"},
                 {"ended_by", end.reason},
                 {"verdict", failure                        ? "failed"
                             : end.verdict == Verdict::held ? "held"
                                                            : "open"},
                 {"control", "load"},
                 {"loads", join(flaw.loads.names, "; ")},
                 {"force_unit", flaw.loads.force_unit},
                 {"peak_kind", "largest force"},
                 {"steps", static_cast<double>(n_steps)}}};
  result.set("crack_start_time", or_nothing(start_time), "s");
  result.set("failure_time", failure ? Record::Value(now.time) : Record::Value(), "s");
  result.set("peak_force", peaks.has_key("force") ? peaks.get("force") : 0.0,
             flaw.loads.force_unit);
  std::vector<std::string> names = flaw.loads.names;
  if (flaw.loads.has_force)
    names.emplace_back("force");
  for (const std::string &name : names) {
    const std::string unit = row.unit(name);
    result.set("peak_" + name, peaks.get(name), unit);
    result.set("crack_start_" + name, loads_at_start.get(name), unit);
    result.set("failure_" + name, failure ? row.get(name) : Record::Value(), unit);
    result.set("final_" + name, row.get(name), unit);
  }
  result.set("failure_stress_intensity", failure ? row.get("stress_intensity") : Record::Value(),
             stress_intensity_unit);
  if (const auto sound =
          life.rates ? std::nullopt : flaw.sound_reference_stress(now.state, now.time))
    for (const std::string event : {"crack_start", "failure"})
      result.set(event + "_sound_reference_stress",
                 failure ? Record::Value(*sound) : Record::Value(), "MPa");
  life.summarise_start(before_growth.state, life.reserve(before_growth.state, life.all_levels()),
                       result);
  life.summarise_end(row, failure, result);
  return result;
}

template class HandbookRun<2>;
template class HandbookRun<3>;

} // namespace Embrittle
