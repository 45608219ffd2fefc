#pragma once

#include <embrittle/events/event.h>
#include <embrittle/iteration/iteration_monitor.h>
#include <embrittle/time_stepping/step_limiter.h>

#include "refinement/adaptivity.h"
#include "support.h"

namespace Embrittle::Testing {

inline const Values pulled = {{"Loading/Displacement", "left x: 0; bottom y: 0; top y: 1e-3 * t"}};
inline const Values forced = {{"Loading/Displacement", "left x: 0; bottom y: 0"},
                              {"Loading/Force", "top y: 100 * t"}};
inline const Values plastic = {{"Material/Model", "plastic"},
                               {"Material/Yield strength", "300"},
                               {"Material/Hardening", "none"}};
inline const Values charged = {{"Hydrogen/Diffusivity", "0.01"},
                               {"Hydrogen/Boundary concentration", "left: 1"}};

inline Values operator+(Values first, const Values &second) {
  first.insert(second.begin(), second.end());
  return first;
}

/// A unit square of a few cells, on which a test sets the fields, and asks one rule about them.
struct Bench {
  explicit Bench(const Values &values)
      : parameters(make_parameters(
            values + Values{{"Time/End time", "100"}, {"Mesh refinement/Criteria", "size"}})) {}

  /// The rule of that name, with the problems in their state at t = 0. Null if it is not active.
  template <template <int> class Kind>
  std::unique_ptr<Kind<2>> make(const std::string &name) {
    auto rule = Registry<Kind<2>>::create(name, context);
    start();
    return rule->is_active() ? std::move(rule) : nullptr;
  }

  void start() {
    adaptivity.make_first_mesh();
    problems.check();
  }

  /// Solves the displacement at that time.
  void load(const double time) {
    problems.elasticity().begin_step(time, time);
    problems.elasticity().solve(problems.phase_field().degradation, 1e-10);
  }

  /// Sets the phase field to a function of x and y.
  void damage(const std::function<double(double, double)> &field) {
    for (std::size_t i = 0; i < problems.phase_field().field.size(); ++i) {
      const dealii::Point<2> &point = problems.discretization.node_positions[i];
      problems.phase_field().field[i] = field(point[0], point[1]);
    }
    problems.phase_field().field_changed();
  }
  void damage(const double everywhere) {
    damage([=](double, double) { return everywhere; });
  }

  /// As if a step had been accepted with this value in its row.
  void accept_row(const std::string &name, const double value) {
    outcome.last_row.set(name, value);
    if (name == "force")
      outcome.peak_force = std::max(outcome.peak_force, value);
  }

  const Parameters parameters;
  Log log{MPI_COMM_SELF, false};
  std::ostringstream timings;
  dealii::TimerOutput timer{timings, dealii::TimerOutput::never, dealii::TimerOutput::wall_times};
  Problems<2> problems{parameters, MPI_COMM_SELF};
  Adaptivity<2> adaptivity{problems};
  Outcome outcome;
  const RunContext<2> context{problems, outcome, log, timer, adaptivity};
};

inline Step step_between(const double start, const double end) {
  Step step;
  step.start = start;
  step.end = end;
  step.duration = end - start;
  return step;
}

/// Gives `to` the numbers of `from`, as a checkpoint does.
template <typename Keeper>
void pass_through_checkpoint(Keeper &from, Keeper &to) {
  std::map<std::string, double> stored;
  from.visit_numbers([&](const std::string &name, double &value) {
    stored[name] = std::isfinite(value) ? value : infinity;
  });
  to.visit_numbers([&](const std::string &name, double &value) { value = stored.at(name); });
}

} // namespace Embrittle::Testing
