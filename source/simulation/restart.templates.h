#pragma once

// The part of Simulation that writes checkpoints and resumes from them.

#include <embrittle/base/errors.h>
#include <embrittle/base/version.h>
#include <embrittle/output/statistics_file.h>
#include <embrittle/simulation/progress.h>
#include <embrittle/simulation/simulation.h>

namespace Embrittle {

template <int dim>
void Simulation<dim>::check_names_of_numbers() {
  std::map<std::string, std::string> keepers;
  const auto claim = [&](const std::string &name, const std::string &keeper) {
    if (const std::string &first = keepers.emplace(name, keeper).first->second; first != keeper)
      throw InputError("A checkpoint would have two numbers named '" + name + "', from " + first +
                       ", and from " + keeper + ". Rename the second.");
  };
  for (const char *name : {"version", "wall seconds", "last row", "written fields", "fields",
                           "values per cell", "cells", "checksum"})
    claim(name, "its own header");
  steps.visit_numbers([&](const std::string &name, double &) { claim(name, "the step control"); });
  outcome.visit_numbers([&](const std::string &name, double &) { claim(name, "the summary"); });
  problems.state.visit_numbers([&](const std::string &name, double &) {
    claim(name, problems.state.place_of_number(name));
  });
  statistics.visit_numbers(
      [&](const std::string &name, double &) { claim(name, "a postprocessor"); });
}

template <int dim>
void Simulation<dim>::visit_numbers(const NumberVisitor &visit) {
  problems.state.visit_numbers(visit);
  steps.visit_numbers(visit);
  outcome.visit_numbers(visit);
  statistics.visit_numbers(visit);
}

template <int dim>
void Simulation<dim>::write_checkpoint(const OutputDirectory &directory) {
  if (!has_started())
    return;
  const dealii::TimerOutput::Scope section(timer, "output");
  Record header{{{"version", version()},
                 {"wall seconds", earlier_seconds + clock.wall_time()},
                 {"last row", outcome.last_row.json(Record::all_digits)},
                 {"written fields", field_writer.written.json(Record::all_digits)}}};
  visit_numbers([&](const std::string &name, const double &value) { header.set(name, value); });
  checkpoints.write(directory, outcome.n_steps, header);
}

template <int dim>
bool Simulation<dim>::resume(const OutputDirectory &directory) {
  const auto header = checkpoints.resume(directory, log);
  if (!header)
    return false;
  visit_numbers([&](const std::string &name, double &value) {
    const auto has_name = [&](const auto &entry) { return entry.first == name; };
    if (std::none_of(header->entries.begin(), header->entries.end(), has_name))
      return; // the checkpoint is older than this number, which keeps its first value
    // JSON has no infinity, which stands for a time that has not come.
    const Record::Value stored = header->get(name);
    value = std::holds_alternative<double>(stored) ? std::get<double>(stored) : infinity;
  });
  earlier_seconds = header->number("wall seconds");
  outcome.last_row = Record::from_json(header->text("last row"));
  field_writer.time_of_peak = outcome.time_at_peak;
  problems.setup();
  return_to_accepted_state();
  scheme.recall_accepted_state(steps.time());
  if (statistics.make_row(0, 0, 0, {}).csv_header() != outcome.last_row.csv_header())
    throw InputError("--resume: the columns of statistics.csv would change. Keep the Probe points "
                     "and Postprocessors of the first run, or start anew without --resume.");
  if (steps.time() > steps.end_time)
    problems.parameters.fail("Time/End time",
                             "the checkpoint is already at t = " + describe_time(steps.time()) +
                                 ". Give a later time.");
  if (!is_done())
    outcome.forget_unaccepted_events(steps.time());

  log.print("Resuming after step " + std::to_string(outcome.n_steps) +
            ", at t = " + describe_time(steps.time()) + ".");
  on_first_rank(directory.communicator,
                [&] { std::filesystem::remove(directory.path / "summary.json"); });
  rewind_statistics(directory, outcome.last_row, log);
  field_writer.rewind(directory, Record::from_json(header->text("written fields")));
  return true;
}

} // namespace Embrittle
