#include <embrittle/base/errors.h>
#include <embrittle/studies/study.h>

#include "base/interruption.h"
#include "base/version.h"
#include "output/files.h"
#include "test_data.h"

#include <boost/algorithm/string.hpp>
#include <boost/range/algorithm_ext/erase.hpp>

namespace Embrittle {
namespace {

/// The first, the last, and then ever more finely between them.
std::vector<std::size_t> spread_order(const std::size_t n) {
  std::vector<std::size_t> order = {0};
  if (n > 1)
    order.push_back(n - 1);
  for (std::size_t stride = std::exp2(std::ceil(std::log2(n))); stride > 1; stride /= 2)
    for (std::size_t i = stride / 2; i + 1 < n; i += stride)
      order.push_back(i);
  return order;
}

/// A value that cannot run is marked when its turn comes. The study is refused if none can, or if
/// runs from all over it fail for one cause, whose message differs only in its numbers.
void check_runs(Study &study, const RunPool &pool, MPI_Comm communicator, Log &log) {
  constexpr unsigned int n_alike_to_give_up = 4;
  const std::vector<Variation> runs = study.first_runs();
  std::optional<InputError> first_error;
  std::map<std::string, unsigned int> n_by_cause;
  for (const std::size_t i : spread_order(runs.size())) {
    Record available;
    try {
      available = pool.check(runs[i], log);
    } catch (const InputError &error) {
      first_error = first_error.value_or(error);
      std::string cause = error.what();
      boost::remove_erase_if(cause, boost::is_any_of("0123456789.e+-"));
      if (++n_by_cause[cause] == n_alike_to_give_up)
        break;
      continue;
    }
    study.check_result_name(available);
    study.check_with_result();
    log.print("Study:      " + std::to_string(runs.size()) + " runs to start with, up to " +
              std::to_string(pool.width()) + " at a time, on " +
              std::to_string(dealii::Utilities::MPI::n_mpi_processes(communicator)) + " ranks");
    return;
  }
  throw InputError(first_error.value().what());
}

/// A resumed study keeps its runs, and its other results too unless the case has changed.
void prepare_directory(const OutputDirectory &directory, const Study &study,
                       const std::string &values, const bool resumes) {
  std::vector<std::string> names = study.result_files();
  names.insert(names.end(), {"study.csv", "runs"});
  if (!study.data->tests.empty())
    names.emplace_back("data.csv");
  directory.require_free(names);
  const auto on_first = [&](const bool fact) {
    return dealii::Utilities::MPI::broadcast(directory.communicator, fact);
  };
  if (!resumes || !on_first(std::filesystem::is_directory(directory.path / "runs")))
    directory.set_earlier_results_aside();
  else if (on_first(content_of(directory.path / "parameters.prm") != values))
    directory.set_earlier_results_aside({"runs", "log.txt"});
  directory.begin_log();
  directory.claim("runs");
  directory.write("parameters.prm", values);
  if (!study.data->tests.empty())
    directory.write_table("data.csv", study.data->tests);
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
  summary.set_all(study.summary);
  summary.set("runs", static_cast<double>(study.rows.size()));
  summary.set("failed_runs", n_failed);
  summary.set("wall_seconds", seconds_since_start(), "s");
  summary.set("version", version());
  if (!message.empty())
    summary.set("message", message);
  if (!study.rows.empty())
    directory.write_table("study.csv", study.rows);
  directory.write_summary(summary);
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

  check_runs(*study, pool, communicator, log);
  for (const std::string &note : parameters.notes())
    if (boost::contains(note, ": Study/"))
      log.print("Note: " + note);
  for (const std::string &warning : parameters.warnings(true))
    if (boost::contains(warning, ": Study/") &&
        !(boost::contains(warning, ": Study/Assessment/") && is_assessed_in_run(parameters)))
      log.print("Warning: " + warning);
  if (only_checks)
    return {};

  const OutputDirectory directory(output_directory(parameters), communicator, log);
  std::ostringstream values;
  write_values_in_use(parameters, values);
  prepare_directory(directory, *study, values.str(), resumes);
  pool.attach(directory);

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
