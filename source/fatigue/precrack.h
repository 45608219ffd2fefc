#pragma once

#include <embrittle/problems/problems.h>

#include "fracture/crack_start.h"
#include "geometry/drawn_cracks.h"

namespace Embrittle {

/// The history that a sharp crack has from its growth before the run, so that it has no incubation.
///
/// Once the loads begin to fatigue the material about the cracks, it gets further cycles in steps
/// that take next to no time, until a crack moves.
template <int dim>
class Precrack {
public:
  static constexpr const char *path = "Fatigue/Pre-crack history";

  static void declare_parameters(Parameters &parameters) {
    parameters.declare_choice(
        path, {"grown", "none"},
        "The fatigue history of the sharp cracks that a phase field model starts with. With "
        "'none', a crack waits until it has fatigued the material ahead of it.");
  }

  static bool is_wanted(const Parameters &parameters, const Specimen<dim> &specimen) {
    return (specimen.has_sharp_tips ||
            (specimen.defects && !specimen.defects->cracks->entries.empty())) &&
           parameters.choice(path) == "grown";
  }

  explicit Precrack(State<dim> &state) {
    state.add("history of the pre-crack", State<dim>::Kind::history, accepted);
    state.allow_missing("history of the pre-crack");
    state.add_iterate(State<dim>::Kind::history, history);
    state.add("start of the pre-cracking", start);
    state.add("first step of the pre-cracking", first_step);
    state.add("cycles of the pre-cracking in a second", pace);
    state.add("next step of the pre-cracking", next_step);
    state.add("last time of the pre-cracking", last_time);
    state.add("damage ahead of the pre-crack", damage);
  }

  bool awaits_peak() const { return std::isinf(start); }
  bool is_under_way() const { return pace > 0; }

  /// At a peak. `counted` is the history so far, `gains` are what a cycle adds, and the toughness
  /// starts to fall at a history of `telling`. Collective.
  void begin_if_due(const Problems<dim> &problems, const double time, const double cycle_time,
                    const PointVector &counted, const PointVector &gains, const double telling) {
    constexpr double share_of_cycle = 1e-7; // so that all steps together take far less than one
    // A load that has only begun to rise would need a history that no real crack has. So the loads
    // must first give this share of it themselves, which is a trifle of the incubation.
    constexpr double first_share = 0.1;
    const PointVector near = nearness_to_cracks(problems);
    const auto largest_near = [&](PointVector values) {
      std::transform(values.begin(), values.end(), near.begin(), values.begin(),
                     std::multiplies<>());
      return largest_value(values, problems.specimen.communicator);
    };
    const double largest = largest_near(gains), reached = largest_near(counted) / telling;
    last_time = time;
    if (largest == 0 || reached < first_share / 2) {
      next_step = largest > 0
                      ? std::max((first_share - reached) * telling / largest, 1.0) * cycle_time
                      : infinity;
      return;
    }
    start = time;
    damage = damage_beyond_flaws(problems);
    next_step = first_step = std::max(share_of_cycle * cycle_time, 1e-11 * time);
    pace = damage <= Damage::formed ? telling / largest / first_step : 0;
  }

  double next_stop(const double time) const {
    if (is_under_way())
      return time + next_step;
    return awaits_peak() && last_time + next_step > time ? last_time + next_step : infinity;
  }

  void add(const Problems<dim> &problems, const PointVector &gains, const double duration) {
    const PointVector near = nearness_to_cracks(problems);
    for (std::size_t p = 0; p < gains.size(); ++p)
      history[p] = accepted[p] + pace * duration * (near[p] * gains[p]);
  }

  /// Collective.
  void accept_step(const Problems<dim> &problems, const double time) {
    constexpr double hopeless = 1e6; // first steps: the loads do not open the crack
    // As shares of the history so far. The least is that by which it may overshoot.
    constexpr double least_gain = 0.005, most_gain = 0.3, share_of_way = 0.3;
    accepted = history;
    if (!is_under_way())
      return;
    const double earlier = std::exchange(damage, damage_beyond_flaws(problems));
    const double step = time - std::exchange(last_time, time), elapsed = time - start;
    if (damage > Damage::formed || elapsed > hopeless * first_step)
      pace = 0;
    const double to_start =
        damage > earlier ? step * (Damage::formed - damage) / (damage - earlier) : infinity;
    next_step = std::clamp(share_of_way * to_start, least_gain * elapsed,
                           std::max(first_step, most_gain * elapsed));
  }
  void reject_step() { history = accepted; }

  PointVector history;

private:
  PointVector accepted;
  double start = infinity, first_step = 0, pace = 0, next_step = infinity;
  double last_time = 0, damage = 0; ///< of the accepted step

  /// From 1 at the cracks to 0: a notch elsewhere has seen no cycles.
  static PointVector nearness_to_cracks(const Problems<dim> &problems) {
    // The phase field 2 length scales from a crack in AT1, and 7 in AT2.
    constexpr double faint = 1e-3;
    PointVector first_field;
    problems.discretization.evaluate(problems.phase_field().initial_field, 1, 0, &first_field,
                                     nullptr);
    for (double &value : first_field)
      value = std::clamp(value / faint, 0.0, 1.0);
    return first_field;
  }
};

} // namespace Embrittle
