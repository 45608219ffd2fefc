#include <embrittle/base/errors.h>
#include <embrittle/input/parameter_file.h>
#include <embrittle/materials/fatigue_model.h>
#include "output/case_report.h"
#include "hydrogen/front_resolution.h"
#include <embrittle/driver/case.h>
#include "progress.h"
#include "simulation.h"

#include "base/heartbeat.h"
#include "base/lone_errors.h"
#include "iteration/hydrogen_at_crack.h"
#include "failure.h"
#include "implications.h"
#include "run_files.h"
#include "slips.h"

namespace Embrittle {
using namespace dealii;

namespace {
template <int dim>
LoadHistory make_load_history(const Problems<dim> &problems) {
  std::vector<std::array<double, 3>> points;
  for (const Point<dim> &unit : unit_lattice<dim>(2, 0)) {
    const Point<dim> point = problems.specimen.bounds.unit_to_real(unit);
    points.push_back({point[0], point[1], dim == 3 ? point[dim - 1] : 0});
  }
  return {problems.parameters.formulas_of_time(), points,
          problems.parameters.number("Time/End time"),
          problems.parameters.number("Time/Precision")};
}
} // namespace

template <int dim>
void Simulation<dim>::declare_parameters(Parameters &parameters) {
  Problems<dim>::declare_parameters(parameters);
  StepControl::declare_parameters(parameters);
  parameters.declare_choice(
      "Time/Stop at", {"failure", "peak", "crack start", "end time", "steady growth"},
      "'failure' ends the run early if the specimen breaks. 'peak' ends it "
      "once the force has passed its first maximum, or a crack starts to run. "
      "'crack start' ends it once a crack grows. 'steady growth' ends it once the rate of a "
      "fatigue crack has settled to 2%.");
  parameters.declare_number("Time/Stop at growth", "", "mm", Range::positive(),
                            "If given, the run also ends once the crack has grown this far.");
  Adaptivity<dim>::declare_parameters(parameters);
  StaggeredScheme<dim>::declare_parameters(parameters);
  RunFiles<dim>::declare_parameters(parameters);
}

template <int dim>
Simulation<dim>::Simulation(const Parameters &parameters, MPI_Comm communicator, Log &log)
    : log(log), timer(unused_timer_stream, TimerOutput::never, TimerOutput::wall_times),
      problems(parameters, communicator), adaptivity(problems), scheme(problems, adaptivity, timer),
      files(std::make_shared<RunFiles<dim>>(problems, scheme, outcome, log, clock, timer)),
      steps(parameters, make_load_history(problems), FrontResolution<dim>(problems).shortest_step(),
            files->field_writer.times),
      stop_at(parameters.choice("Time/Stop at")) {
  if (const auto growth = parameters.number_if_set("Time/Stop at growth")) {
    const auto ligament = problems.specimen.geometry().ligament();
    if (!ligament)
      parameters.fail("Time/Stop at growth", "this Geometry/Model has no crack length. Remove it.");
    last_crack_length = ligament->crack_length + *growth;
  }
  steps.leaves_wake = problems.elasticity().is_plastic();
  files->check_names_of_numbers(steps);
  const TimerOutput::Scope section(timer, "mesh");
  adaptivity.make_first_mesh();
  problems.check();

  implied = find_implications(problems);
  slips = std::make_shared<Slips<dim>>(problems);
}

template <int dim>
std::string Simulation<dim>::describe() const {
  const std::vector<std::string> notes = problems.parameters.notes();
  return describe_case(problems) + "\nTime:       up to " + describe_time(steps.end_time) +
         ", stopping at " + stop_at +
         (std::isfinite(last_crack_length)
              ? " or at a crack of " + format_number(last_crack_length, 4) + " mm"
              : "") +
         (implied.text("implications").empty() ? "" : "\n" + implied.text("implications")) +
         (notes.empty() ? "" : "\nNote: " + join(notes, "\nNote: "));
}

template <int dim>
std::string Simulation<dim>::reason_to_end() const {
  if (outcome.has_lost_equilibrium || (outcome.failure_time && stop_at != "end time"))
    return "failure";
  if ((stop_at == "peak" && outcome.is_past_peak) ||
      (stop_at == "crack start" && outcome.crack_start_time))
    return stop_at;
  if (!has_started())
    return "";
  if (steps.is_at_end())
    return "end time";
  if (stop_at == "steady growth" && outcome.last_row.number("growth_drift") < 0.02)
    return stop_at;
  return std::isfinite(last_crack_length) &&
                 outcome.last_row.number("crack_length") >= last_crack_length
             ? "growth"
             : "";
}

template <int dim>
std::vector<std::string> Simulation<dim>::result_files() const {
  std::vector<std::string> names = {"statistics.csv", "checkpoints"};
  if (problems.parameters.choice("Output/Fields") == "true")
    names.insert(names.end(), {"solution", "solution.pvd"});
  if (has_fatigue(problems.parameters))
    names.emplace_back("crack_growth.csv");
  return names;
}

template <int dim>
Record Simulation<dim>::run(const OutputDirectory &directory) {
  std::ostringstream values;
  write_values_in_use(problems.parameters, values);
  directory.write("parameters.prm", values.str());
  log.print("\n" + progress_header(has_fatigue(problems.parameters)));
  MPI_Comm channel = Utilities::MPI::duplicate_communicator(problems.specimen.communicator);
  try {
    n_printed_warnings = problems.parameters.warnings(false).size();
    files->begin();
    while (!is_done() && !is_interrupted) {
      try_step(directory);
      print_new_warnings();
      Heartbeat::call();
      is_interrupted = is_interrupted || (!is_done() && files->checkpoints.must_stop());
    }
    files->write_checkpoint(directory, steps);
    if (is_interrupted)
      return_to_accepted_state();
  } catch (const CaseError &error) {
    // A plugin's law may have thrown on some ranks alone, and the summary needs them all.
    if (!all_ranks_arrive(channel, 10))
      throw std::runtime_error(error.what());
    MPI_Comm_free(&channel);
    files->write_summary(directory, make_summary("error"), error.what(), steps.time());
    throw;
  }
  MPI_Comm_free(&channel);
  const char *status = is_interrupted ? "stopped" : outcome.failure_time ? "broke" : "finished";
  Record summary = make_summary(status);
  files->statistics.finish(directory, summary);
  return with_row(files->write_summary(directory, summary, "", steps.time()), outcome.last_row);
}

template <int dim>
auto Simulation<dim>::solve_step(const OutputDirectory &directory, const double time) -> Result {
  typename StaggeredScheme<dim>::Limits limits;
  if (has_started()) {
    problems.diffusion().shortest_interest = steps.shortest_interest();
    problems.diffusion().steady_time = has_fatigue(problems.parameters) ? 0 : steps.steady_time();
    for (const auto &coupled : problems.coupled)
      coupled.problem->shortest_interest = steps.shortest_interest();
    limits.damage_change = steps.damage_limit();
    limits.stop_when_crack_runs =
        (stop_at == "peak" || stop_at == "crack start") && steps.is_automatic();
    // Such a step would be rejected in the end, so its crack need not be followed.
    if (!steps.locates_events() && !outcome.crack_start_time)
      limits.is_lost = [&](const Result &result) {
        return result.crack_ran && crack_has_started(problems);
      };
  }
  double last_report = clock.wall_time();
  unsigned int n_running_reports = 0;
  return scheme.solve(time, has_started() ? steps.duration() : 0, limits,
                      [&](const Result &result) {
                        if (clock.wall_time() > last_report + 10) {
                          last_report = clock.wall_time();
                          log.print("      ... iteration " + std::to_string(result.n_iterations) +
                                    " at t = " + format_number(time) +
                                    (result.crack_ran ? ": a crack is running, " : ": ") +
                                    std::to_string(problems.n_dofs()) + " unknowns");
                          if (result.crack_ran && ++n_running_reports == 3)
                            log.print("      With Time/Stop at = peak, the run would have ended "
                                      "where this crack started to run.");
                        }
                        Heartbeat::call();
                        using Request = typename Checkpoints<dim>::Request;
                        const Request request = files->checkpoints.poll();
                        if (request == Request::checkpoint)
                          files->write_checkpoint(directory, steps);
                        return request != Request::stop;
                      });
}

template <int dim>
void Simulation<dim>::try_step(const OutputDirectory &directory) {
  using Ending = typename Result::Ending;
  steps.next_stop = infinity;
  for (const auto &coupled : problems.coupled)
    steps.next_stop = std::min(steps.next_stop, coupled.problem->next_stop(steps.time()));
  const double time = has_started() ? steps.propose() : 0;
  Result result;
  try {
    result = solve_step(directory, time);
  } catch (const NoConvergence &error) {
    const std::string what = "At t = " + format_number(time) + ", " + error.what();
    return_to_accepted_state();
    if (!has_started() || !steps.retry()) {
      files->write_checkpoint(directory, steps);
      try {
        if (has_started())
          write_accepted_fields(directory);
      } catch (const NoConvergence &) {
        log.print("      The fields of the last step cannot be restored for writing.");
      }
      throw RunError(what +
                     ", and no shorter step helps. Check that no part of the body has come " +
                     "loose, and look at the limits and the Scheme in the Solver section.");
    }
    log.print("      " + what + "; trying a shorter step.");
    ++outcome.n_rejected_steps;
    return;
  } catch (const InputError &) {
    // A long step may leave the range of a formula that the run itself keeps to, or never reaches.
    if (!has_started() || (steps.is_automatic() ? steps.locates_events() : !steps.retry()))
      throw;
    return_to_accepted_state();
    if (steps.is_automatic())
      steps.reject();
    ++outcome.n_rejected_steps;
    return;
  }
  if (result.ending == Ending::interrupted) {
    is_interrupted = true;
    was_crack_running = result.crack_ran;
    return;
  }

  if (std::isnan(result.elastic_force))
    result.elastic_force = outcome.last_row.number("force");
  StepControl::Report report;
  report.damage_change = result.damage_change;
  report.has_event = result.ending != Ending::converged;
  bool starts = false, separates = false;
  if (!report.has_event) {
    report.force = problems.elasticity().force();
    report.elastic_force = result.elastic_force;
    if (steps.is_automatic())
      measure_errors(report);
    starts = !outcome.crack_start_time && crack_has_started(problems);
    separates = !outcome.failure_time && has_separated(problems, outcome.peak_force, timer);
    report.has_event = starts || separates;
  }
  report.may_pass =
      steps.leaves_wake && (!report.has_event || result.ending == Ending::too_much_damage);
  if (has_started() && !steps.is_acceptable(report)) {
    steps.reject(report);
    ++outcome.n_rejected_steps;
    return_to_accepted_state();
    return;
  }
  if (!outcome.crack_start_time)
    slips->look_at_damage();
  if (result.ending != Ending::converged) {
    end_without_equilibrium(directory, time, result);
    return;
  }

  if (starts)
    outcome.crack_start_time = time;
  if (separates)
    outcome.failure_time = time;
  const double duration = has_started() ? steps.duration() : 0;
  if (has_started())
    steps.accept(report);
  else
    steps.start(report.force);
  scheme.remember_growth(steps.is_at_break() ? 0 : duration);
  outcome.is_past_peak = outcome.is_past_peak || passes_peak(outcome, result, report.force);
  accept_step(directory, time, result);
}

template <int dim>
void Simulation<dim>::measure_errors(StepControl::Report &report) {
  if (problems.elasticity().is_active())
    report.wanted_step = problems.elasticity().wanted_step();
  report.flow_step = problems.elasticity().step_for_flow();
  for (const auto &coupled : problems.coupled)
    report.wanted_step = std::min(report.wanted_step, coupled.problem->wanted_step());
  report.wanted_step = Utilities::MPI::min(report.wanted_step, problems.specimen.communicator);
  if (!problems.diffusion().is_active())
    return;
  const TimerOutput::Scope section(timer, "hydrogen");
  const auto at_crack =
      HydrogenAtCrack::measure(problems, problems.parameters.number("Time/Precision"));
  report.transport_error = problems.diffusion().time_error();
  report.embrittlement_error = at_crack.error;
  report.is_cracking = outcome.crack_start_time.has_value();
  steps.set_transport_scales(FrontResolution<dim>(problems).shortest_step(), at_crack.shortest_step,
                             problems.diffusion().retardation());
}

template <int dim>
void Simulation<dim>::print_new_warnings() {
  const std::vector<std::string> warnings = problems.parameters.warnings(false);
  for (; n_printed_warnings < warnings.size(); ++n_printed_warnings)
    log.print("Warning: " + warnings[n_printed_warnings]);
}

template <int dim>
void Simulation<dim>::return_to_accepted_state() {
  problems.for_each_active([](Problem<dim> &problem) { problem.reject_step(); });
}

template <int dim>
void Simulation<dim>::write_accepted_fields(const OutputDirectory &directory) {
  scheme.recall_accepted_state(steps.time());
  files->field_writer.write(directory, outcome.n_steps, steps.time());
}

template <int dim>
void Simulation<dim>::end_without_equilibrium(const OutputDirectory &directory, const double time,
                                              const Result &result) {
  outcome.is_past_peak = true;
  const TimerOutput::Scope section(timer, "output");
  if (result.ending == Result::Ending::collapse) {
    outcome.failure_time = outcome.failure_time.value_or(time);
    outcome.has_lost_equilibrium = outcome.has_collapsed = true;
    return_to_accepted_state();
    if (has_started())
      write_accepted_fields(directory);
    return;
  }
  outcome.crack_start_time = outcome.crack_start_time.value_or(time);
  if (result.ending == Result::Ending::crack_runs) {
    log.print("A crack starts to run at t = " + describe_time(time) + ", and is not followed.");
    return_to_accepted_state();
    write_accepted_fields(directory);
    return;
  }
  outcome.failure_time = outcome.failure_time.value_or(time);
  outcome.has_lost_equilibrium = true;
  log.print("No equilibrium is left at t = " + describe_time(time) +
            ". The last phase field shows the crack on its way, and is no solution.");
  // The other fields mean nothing without equilibrium, so they are those of the last step.
  return_to_accepted_state();
  if (has_started())
    scheme.recall_accepted_state(steps.time());
  problems.phase_field().field = scheme.runaway_crack;
  files->field_writer.write(directory, has_started() ? outcome.n_steps + 1 : 0, time);
  return_to_accepted_state();
}

template <int dim>
void Simulation<dim>::accept_step(const OutputDirectory &directory, const double time,
                                  const Result &result) {
  problems.accept_step();
  {
    const TimerOutput::Scope section(timer, "output");
    files->write_row(directory, time, result.n_iterations);
    if (is_done() || files->field_writer.is_due(outcome.n_steps, time))
      files->field_writer.write(directory, outcome.n_steps, time);
  }
  if (is_done())
    return;
  {
    const TimerOutput::Scope section(timer, "mesh");
    adaptivity.coarsen(scheme.growth);
  }
  if (files->checkpoints.is_due(outcome.n_steps))
    files->write_checkpoint(directory, steps);
}

template <int dim>
bool Simulation<dim>::resume(const OutputDirectory &directory) {
  const bool has_resumed = files->resume(directory, steps, [&] {
    return_to_accepted_state();
    scheme.recall_accepted_state(steps.time());
  });
  if (has_resumed && !is_done())
    outcome.forget_unaccepted_events(steps.time());
  return has_resumed;
}

template <int dim>
Record Simulation<dim>::blank_results() {
  const Record summary = make_summary("finished");
  return with_row(summary, files->statistics.make_row(0, 0, 0, {}));
}

template <int dim>
Record Simulation<dim>::make_summary(const std::string &status) const {
  Record summary = files->summary(status);
  // The crack may stop again, and the specimen then carry more.
  const bool is_bound =
      !outcome.failure_time && (was_crack_running || (stop_at == "peak" && outcome.is_past_peak) ||
                                (stop_at == "crack start" && outcome.crack_start_time));
  summary.set("peak_kind", is_bound ? "lower bound" : "largest force");
  summary.set("ended_by", status == "error" ? status
                          : is_interrupted  ? "interruption"
                                            : reason_to_end());
  summary.set("can_fail",
              problems.phase_field().is_active() || problems.elasticity().is_plastic() ? 1. : 0.);
  for (const auto &[name, value] : implied.entries)
    if (!summary.has_key(name)) // or else it is a plugin's
      summary.set(name, value, implied.unit(name));
  summary.set("warnings", join(files->warnings(), " "));
  summary.set("notes", join(problems.parameters.notes(), " "));
  summary.set("iterations", scheme.n_iterations);
  summary.set("mesh_changes", adaptivity.n_mesh_changes);
  return summary;
}

template class Simulation<2>;
template class Simulation<3>;
} // namespace Embrittle
