#include <embrittle/base/errors.h>
#include <embrittle/base/version.h>
#include <embrittle/input/parameter_file.h>
#include <embrittle/refinement/front_resolution.h>
#include <embrittle/simulation/progress.h>
#include <embrittle/simulation/simulation.h>

#include <boost/algorithm/string/replace.hpp>

namespace Embrittle {
using namespace dealii;

namespace {
template <int dim>
LoadHistory make_load_history(const Problems<dim> &problems) {
  std::vector<std::array<double, 3>> points;
  for (const Point<dim> &unit : unit_lattice<dim>(2, 0.13)) {
    const Point<dim> point = problems.specimen.bounds.unit_to_real(unit);
    points.push_back({point[0], point[1], dim == 3 ? point[dim - 1] : 0});
  }
  return {problems.parameters.formulas_of_time(), points,
          problems.parameters.number("Time/End time")};
}
} // namespace

template <int dim>
void Simulation<dim>::declare_parameters(Parameters &parameters) {
  Problems<dim>::declare_parameters(parameters);
  StepControl::declare_parameters(parameters);
  parameters.declare_choice(
      "Time/Stop at", {"failure", "peak", "end time"},
      "'failure' ends the run early if the specimen breaks. 'peak' ends it "
      "once the force has passed its first maximum, or a crack starts to run.");
  Adaptivity<dim>::declare_parameters(parameters);
  StaggeredScheme<dim>::declare_parameters(parameters);
  FieldWriter<dim>::declare_parameters(parameters);
  Registry<Postprocessor<dim>>::declare_list(parameters, "Output/Postprocessors", "",
                                             "Further columns of statistics.csv.");
}

template <int dim>
Simulation<dim>::Simulation(const Parameters &parameters, MPI_Comm communicator, Log &log)
    : log(log), timer(unused_timer_stream, TimerOutput::never, TimerOutput::wall_times),
      problems(parameters, communicator), adaptivity(problems), scheme(problems, adaptivity, timer),
      field_writer(problems),
      steps(parameters, make_load_history(problems), FrontResolution<dim>(problems).shortest_step(),
            field_writer.times),
      stop_at(parameters.choice("Time/Stop at")) {
  for (const char *name : {"totals", "probes", "specimen"})
    postprocessors.push_back(Registry<Postprocessor<dim>>::create(name, problems));
  for (auto &listed :
       Registry<Postprocessor<dim>>::create_listed(parameters, "Output/Postprocessors", problems))
    postprocessors.push_back(std::move(listed));

  const TimerOutput::Scope section(timer, "mesh");
  adaptivity.make_first_mesh();
  problems.for_each_active([](Problem<dim> &problem) {
    problem.check();
    problem.begin_step(0, 0);
  });
}

template <int dim>
std::string Simulation<dim>::describe() const {
  const Parameters &parameters = problems.parameters;
  const Specimen<dim> &specimen = problems.specimen;
  std::vector<std::string> extents, fields;
  for (unsigned int d = 0; d < dim; ++d)
    extents.push_back(format_number(specimen.bounds.side_length(d)));
  if (problems.elasticity().is_active())
    fields.emplace_back("displacement");
  if (problems.phase_field().is_active())
    fields.push_back("phase field (" + parameters.choice("Fracture/Model") + ")");
  if (problems.diffusion().is_active())
    fields.emplace_back("hydrogen");
  const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(specimen.communicator);

  std::ostringstream text;
  text << "embrittle " << version() << " on " << n_ranks << (n_ranks == 1 ? " rank" : " ranks")
       << "\nSpecimen:   " << parameters.choice("Geometry/Model") << ", "
       << parameters.choice("Dimension") << ", " << join(extents, " x ") << " mm"
       << "\nBoundaries: " << join(specimen.boundary_names());
  if (!specimen.region_names().empty())
    text << "\nRegions:    " << join(specimen.region_names());
  text << "\nFields:     " << (fields.empty() ? "none" : join(fields))
       << "\nFirst mesh: " << specimen.mesh.n_global_active_cells() << " cells of degree "
       << problems.discretization.degree << ", " << problems.n_dofs() << " unknowns"
       << "\nTime:       up to " << describe_time(steps.end_time) << ", stopping at " << stop_at;
  return text.str();
}

template <int dim>
Record Simulation<dim>::run(const OutputDirectory &directory) {
  std::ostringstream values;
  write_values_in_use(problems.parameters, values);
  directory.write("parameters.prm", values.str());
  log.print("\n" + progress_header());
  try {
    while (!is_done)
      try_step(directory);
  } catch (const RunError &error) {
    write_summary(directory, error.what());
    throw;
  } catch (const InputError &error) {
    write_summary(directory, error.what());
    throw;
  }
  return write_summary(directory, "");
}

template <int dim>
auto Simulation<dim>::solve_step(const double time) -> Result {
  typename StaggeredScheme<dim>::Limits limits;
  if (has_started) {
    limits.damage_change = steps.damage_limit();
    limits.stop_when_crack_runs = stop_at == "peak" && steps.is_automatic();
  }
  double last_report = clock.wall_time();
  return scheme.solve(time, time - steps.time(), limits, [&](const Result &result) {
    if (clock.wall_time() < last_report + 10)
      return;
    last_report = clock.wall_time();
    log.print("      ... iteration " + std::to_string(result.n_iterations) + " at t = " +
              format_number(time) + (result.crack_ran ? ": a crack is running, " : ": ") +
              std::to_string(problems.n_dofs()) + " unknowns");
  });
}

template <int dim>
void Simulation<dim>::try_step(const OutputDirectory &directory) {
  using Ending = typename Result::Ending;
  const double time = has_started ? steps.propose() : 0;
  Result result;
  try {
    result = solve_step(time);
  } catch (const NoConvergence &error) {
    const std::string what = "At t = " + format_number(time) + ", " + error.what();
    if (!has_started || !steps.retry())
      throw RunError(what + ". Shorter steps did not help. Allow more iterations in the Solver " +
                     "section, and check that no part of the body has come loose.");
    log.print("      " + what + "; trying a shorter step.");
    reject_step();
    return;
  }

  StepControl::Report report;
  report.damage_change = result.damage_change;
  report.has_event = result.ending != Ending::converged;
  bool starts = false, separates = false;
  if (!report.has_event) {
    report.force = problems.elasticity().force();
    report.transport_error = problems.diffusion().time_error();
    starts = !outcome.crack_start_time && crack_has_started();
    separates = !outcome.failure_time && has_separated();
    report.has_event = starts || separates;
  }
  if (has_started && !steps.is_acceptable(report)) {
    steps.reject();
    reject_step();
    return;
  }
  if (result.ending != Ending::converged) {
    end_without_equilibrium(directory, time, result);
    return;
  }

  if (starts)
    outcome.crack_start_time = time;
  if (separates)
    outcome.failure_time = time;
  if (has_started)
    steps.accept(report);
  else
    steps.start(report.force);
  // A force that falls while the damage grows has passed a peak. Unloading grows no damage.
  const bool is_past_peak =
      result.crack_ran ||
      (std::abs(report.force) < 0.98 * outcome.peak_force && result.damage_change > 1e-3);
  is_done = steps.is_at_end() || (outcome.failure_time && stop_at != "end time") ||
            (stop_at == "peak" && is_past_peak);
  accept_step(directory, time, result);
}

template <int dim>
void Simulation<dim>::reject_step() {
  ++outcome.n_rejected_steps;
  problems.for_each_active([](Problem<dim> &problem) { problem.reject_step(); });
}

template <int dim>
void Simulation<dim>::end_without_equilibrium(const OutputDirectory &directory, const double time,
                                              const Result &result) {
  is_done = true;
  outcome.crack_start_time = outcome.crack_start_time.value_or(time);
  if (result.ending == Result::Ending::crack_runs) {
    log.print("A crack starts to run at t = " + describe_time(time) + ", and is not followed.");
  } else {
    outcome.failure_time = outcome.failure_time.value_or(time);
    log.print("No equilibrium is left at t = " + describe_time(time) +
              ". The last fields show the crack on its way, and are no solution.");
  }
  const TimerOutput::Scope section(timer, "output");
  if (result.ending == Result::Ending::no_equilibrium) {
    field_writer.write(directory, has_started ? outcome.n_steps + 1 : 0, time);
    return;
  }
  // The last accepted state is the result, and its fields may not be written yet.
  problems.for_each_active([&](Problem<dim> &problem) { problem.reject_step(); });
  scheme.recall_accepted_state(steps.time());
  field_writer.write(directory, outcome.n_steps, steps.time());
}

template <int dim>
void Simulation<dim>::accept_step(const OutputDirectory &directory, const double time,
                                  const Result &result) {
  problems.accept_step();
  const unsigned int number = has_started ? outcome.n_steps + 1 : 0;
  {
    const TimerOutput::Scope section(timer, "output");
    Record row{{{"step", static_cast<double>(number)},
                {"time", time},
                {"displacement", problems.elasticity().mean_displacement()},
                {"force", problems.elasticity().force()}}};
    postprocessors.front()->evaluate(row, outcome.last_row);
    row.set("cells", static_cast<double>(problems.specimen.mesh.n_global_active_cells()));
    row.set("dofs", static_cast<double>(problems.n_dofs()));
    row.set("iterations", static_cast<double>(result.n_iterations));
    for (std::size_t i = 1; i < postprocessors.size(); ++i)
      postprocessors[i]->evaluate(row, outcome.last_row);
    for (const auto &[name, value] : row.entries)
      if (const double *entry = std::get_if<double>(&value);
          entry != nullptr && !std::isfinite(*entry))
        throw RunError("At t = " + format_number(time) + ", " + name + " is not finite. Check " +
                       "the units of the loads and of the material.");

    directory.append("statistics.csv", (has_started ? "" : row.csv_header()) + row.csv_row());
    outcome.add_step(row);
    log.print(progress_line(row));
    if (is_done || field_writer.is_due(number, time))
      field_writer.write(directory, number, time);
  }
  has_started = true;
  const TimerOutput::Scope section(timer, "mesh");
  if (!is_done)
    adaptivity.coarsen();
}

/// Whether some material is broken that was far from it at the start.
template <int dim>
bool Simulation<dim>::crack_has_started() const {
  const PhaseField<dim> &phase_field = problems.phase_field();
  bool found = false;
  for (std::size_t i = 0; i < phase_field.initial_field.size() && !found; ++i)
    found = phase_field.field[i] > 0.95 && phase_field.initial_field[i] < 0.6;
  return Utilities::MPI::logical_or(found, problems.specimen.communicator);
}

template <int dim>
bool Simulation<dim>::has_separated() {
  Elasticity<dim> &elasticity = problems.elasticity();
  const double force = std::abs(elasticity.force());
  if (force >= 0.01 * outcome.peak_force ||
      problems.discretization.nodes().largest_magnitude(problems.phase_field().field, 1) < 0.5)
    return false;
  const TimerOutput::Scope section(timer, "elasticity");
  const double undamaged = std::abs(elasticity.undamaged_force(problems.phase_field().degradation));
  return force < 0.01 * undamaged && undamaged > 1e-3 * outcome.peak_force;
}

template <int dim>
Record Simulation<dim>::write_summary(const OutputDirectory &directory, const std::string &error) {
  Record summary = outcome.summary(!error.empty()         ? "error"
                                   : outcome.failure_time ? "broke"
                                                          : "finished");
  const auto count = [&](const std::string &key, const auto value) {
    summary.set(key, static_cast<double>(value));
  };
  for (const auto &postprocessor : postprocessors)
    postprocessor->summarise(summary);
  const auto &krylov = problems.elasticity().solver_statistics();
  count("iterations", scheme.n_iterations);
  count("krylov_iterations", krylov.n_iterations);
  count("krylov_per_decade", krylov.decades > 0 ? krylov.n_rated_iterations / krylov.decades : 0);
  const double n_cells = problems.discretization.n_cells();
  const auto balance = Utilities::MPI::min_max_avg(n_cells, problems.specimen.communicator);
  count("cell_imbalance", balance.max / balance.avg);
  Utilities::System::MemoryStats memory{};
  Utilities::System::get_memory_stats(memory);
  count("peak_memory_mb",
        Utilities::MPI::sum(memory.VmHWM / 1e3 * 1.024, problems.specimen.communicator));
  for (const auto &[part, seconds] : timer.get_summary_data(TimerOutput::total_wall_time))
    count(boost::replace_all_copy(part, " ", "_") + "_seconds", seconds);
  count("mesh_changes", adaptivity.n_mesh_changes);
  count("wall_seconds", Utilities::MPI::max(clock.wall_time(), problems.specimen.communicator));
  summary.set("version", version());
  if (!error.empty())
    summary.set("message", error);
  directory.write("summary.json", summary.json());
  if (!error.empty())
    return summary;

  const bool is_plane = dim == 2 && problems.specimen.kinematics != Kinematics::axisymmetric;
  log.print("\n" + describe_outcome(outcome, steps.time(), is_plane ? "N/mm" : "N"));
  log.print(std::to_string(outcome.n_steps) + " steps (" +
            std::to_string(outcome.n_rejected_steps) + " more were cut), " +
            std::to_string(scheme.n_iterations) + " iterations, " +
            std::to_string(adaptivity.n_mesh_changes) + " mesh changes, at most " +
            format_number(outcome.max_dofs, 12) + " unknowns.");

  log.print(describe_timings(timer.get_summary_data(TimerOutput::total_wall_time),
                             summary.number("wall_seconds")));
  log.print("The results are in " + directory.path.string() + ".");
  return summary;
}

template class Simulation<2>;
template class Simulation<3>;
} // namespace Embrittle
