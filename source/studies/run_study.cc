#include <embrittle/base/errors.h>
#include <embrittle/base/interruption.h>
#include <embrittle/base/version.h>
#include <embrittle/studies/study.h>
#include <embrittle/studies/test_data.h>

#include <boost/algorithm/string/predicate.hpp>

namespace Embrittle {
namespace {

/// A value that cannot run is marked when its turn comes. Only if none can is the study refused.
void check_runs(Study &study, const RunPool &pool, MPI_Comm communicator, Log &log) {
  std::optional<InputError> first_error;
  for (const Variation &variation : study.first_runs()) {
    Record available;
    try {
      available = pool.check(variation, log);
    } catch (const InputError &error) {
      first_error = first_error.value_or(error);
      continue;
    }
    study.check_result_name(available);
    log.print("Study:      " + std::to_string(study.first_runs().size()) +
              " runs to start with, up to " + std::to_string(pool.width()) + " at a time, on " +
              std::to_string(dealii::Utilities::MPI::n_mpi_processes(communicator)) + " ranks");
    return;
  }
  throw InputError(first_error.value().what());
}

Record write_results(const Study &study, const Parameters &parameters,
                     const OutputDirectory &directory, std::string status,
                     const std::string &message) {
  const double n_failed =
      std::count_if(study.rows.begin(), study.rows.end(),
                    [](const Record &row) { return row.text("status") == "error"; });
  if (status == "finished" && n_failed > 0)
    status = "error";
  Record summary{{{"status", status}, {"study", parameters.choice("Study/Type")}, {"result", {}}}};
  for (const auto &[name, value] : study.summary.entries)
    summary.set(name, value);
  summary.set("runs", static_cast<double>(study.rows.size()));
  summary.set("failed_runs", n_failed);
  summary.set("wall_seconds", seconds_since_start());
  summary.set("version", version());
  if (!message.empty())
    summary.set("message", message);
  if (!study.rows.empty())
    directory.write("study.csv", csv_table(study.rows));
  directory.write("summary.json", summary.json());
  return summary;
}
} // namespace

void declare_study_parameters(Parameters &parameters) {
  Registry<Study>::declare_choice(parameters, "Study/Type", "none", "'none': a single run.");
  Study::declare_shared_parameters(parameters);
  TestData::declare_parameters(parameters);
}

Record run_study(const Case &input, MPI_Comm communicator, Log &log, const bool only_checks,
                 const bool resumes) {
  const Parameters parameters = input.parameters();
  RunPool pool(input, parameters, communicator, log);
  const auto study =
      Registry<Study>::create(parameters.choice("Study/Type"), {parameters, pool, log});
  const TestData data(parameters, communicator);
  check_runs(*study, pool, communicator, log);
  for (const std::string &note : parameters.notes())
    if (boost::contains(note, ": Study/"))
      log.print("Note: " + note);
  for (const std::string &warning : parameters.warnings(true))
    if (boost::contains(warning, ": Study/"))
      log.print("Warning: " + warning);
  if (only_checks)
    return {};

  const OutputDirectory directory(output_directory(parameters), communicator);
  if (!resumes)
    directory.set_earlier_results_aside(log);
  log.attach(directory.path / "log.txt");
  pool.attach(directory);
  std::ostringstream values;
  write_values_in_use(parameters, values);
  directory.write("parameters.prm", values.str());
  if (!data.tests.empty())
    directory.write("data.csv", csv_table(data.tests));

  try {
    study->execute(directory);
  } catch (const StudyStopped &) {
    log.print("The study was stopped early. Go on with --resume.");
    return write_results(*study, parameters, directory, "stopped", "");
  } catch (const CaseError &error) {
    write_results(*study, parameters, directory, "error", error.what());
    throw;
  }
  Record summary = write_results(*study, parameters, directory, "finished", "");
  log.print("The results are in " + directory.path.string() + ".");
  if (summary.text("status") == "error")
    throw RunError(format_number(summary.number("failed_runs")) + " of " +
                   format_number(summary.number("runs")) +
                   " runs failed. study.csv has the others' results, and the messages.");
  return summary;
}

} // namespace Embrittle
