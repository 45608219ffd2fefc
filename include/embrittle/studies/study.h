#pragma once

#include <embrittle/input/registry.h>
#include <embrittle/studies/run_pool.h>

namespace Embrittle {

struct StudyContext {
  const Parameters &parameters;
  RunPool &pool;
  Log &log;
};

/// Asks one question of many runs. Chosen by "Study/Type".
class Study : public Plugin<StudyContext> {
public:
  static void declare_shared_parameters(Parameters &parameters);

  /// The runs that it starts with, to check the input.
  virtual std::vector<Variation> first_runs() const = 0;
  /// Adds to `rows` and `summary`, and says what it found.
  virtual void execute(const OutputDirectory &directory) = 0;

  /// Throws InputError unless runs have the result that the study needs, and settles its spelling.
  void check_result_name(const Record &available);

  std::vector<Record> rows; ///< of study.csv
  Record summary;

protected:
  explicit Study(const StudyContext &context);

  const Parameters &parameters;
  RunPool &pool;
  Log &log;
  std::vector<std::string> names; ///< of the constants and parameters that it varies
  std::string result_name = "peak_force";

  /// A constant, or the declared spelling of a parameter. Errors name `path`.
  std::string resolve_name(const std::string &path, const std::string &name) const;
  /// That of a parameter's bare numbers. A constant has none.
  std::optional<std::string> unit_of(const std::string &name) const;
  /// The number that `text` means as a value of that constant or parameter. Throws InputError.
  double to_number(const std::string &name, const std::string &text, const std::string &path) const;
  /// Runs the variations, and adds a row for each.
  std::vector<Record> run_and_record(const std::vector<Variation> &variations);
  /// Throws RunError if the run failed.
  static void require_success(const Record &run);
  /// Throws RunError if the run failed, or has no such result.
  double result_of(const Record &run) const;
  void require_one_name() const;
};

/// Declares the Study section.
void declare_study_parameters(Parameters &parameters);

/// Checks a study, and unless `only_checks`, runs it and returns its summary.
/// Throws InputError and RunError.
Record run_study(const Case &input, MPI_Comm communicator, Log &log, bool only_checks,
                 bool resumes);

} // namespace Embrittle
