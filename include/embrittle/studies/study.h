#pragma once

#include <embrittle/input/registry.h>
#include <embrittle/studies/run_pool.h>

namespace Embrittle {

struct ResultKind;
class TestData;

/// What the constructor of a Study gets. Its members outlive the study.
struct StudyContext {
  const Parameters &parameters; ///< of the case, before any variation
  RunPool &pool;                ///< does the runs
  Log &log;                     ///< of the study; the first rank prints
};

/// Asks one question of many runs. Chosen by "Study/Type".
///
/// Every rank has one, and all must take the same decisions. The constructor and execute() may
/// communicate. Of the other functions, only run_and_record() does.
class Study : public Plugin<StudyContext> {
public:
  /// For the library: declares "Study/Parameter", "Values", "Result" and "Ranks per run".
  static void declare_shared_parameters(Parameters &parameters);

  /// The runs that it starts with, to check the input. There must be one at least. It is called on
  /// all ranks, more than once, before execute().
  virtual std::vector<Variation> first_runs() const = 0;
  /// Does the runs, adds to `rows` and `summary`, and says what it found in the `log`. Called once
  /// on all ranks, unless the case is only checked. `--resume` calls it from the start, and
  /// finished runs are then read back. If it throws a CaseError, or lets StudyStopped pass, the
  /// rows so far are still written.
  virtual void execute(const OutputDirectory &directory) = 0;

  /// For the library: throws InputError unless runs have the result that the study needs, and
  /// settles its spelling.
  void check_result_name(const Record &available);
  /// Called on all ranks once the result is known, and before execute(). Here it may read values in
  /// the `result_unit`, and throw InputError.
  virtual void check_with_result() {}
  /// The files that execute() may write. A study that would replace one of the user's is refused
  /// before it starts.
  virtual std::vector<std::string> result_files() const { return {}; }

  std::shared_ptr<TestData> data; ///< for the library: those of "Study/Data"

  std::vector<Record> rows; ///< of study.csv; each needs the text "status"
  Record summary;           ///< for summary.json; the answer goes under "result"

protected:
  /// Reads "Study/Parameter" and "Study/Result". Throws InputError for a name that is unknown.
  explicit Study(const StudyContext &context);

  const Parameters &parameters;   ///< of the case, before any variation
  RunPool &pool;                  ///< does the runs; run_and_record() is the usual way to it
  Log &log;                       ///< of the study; the first rank prints
  std::vector<std::string> names; ///< of the constants and parameters that it varies
  std::string result_name = "peak_force"; ///< from "Study/Result"
  std::string result_unit;                ///< once the result is known; empty for a pure number
  std::shared_ptr<const ResultKind> result_kind; ///< for the library; once the result is known

  /// If so, the given load at failure stands in for the peak force as the result.
  bool asks_for_failure_load = false;

  /// A constant, or the declared spelling of a parameter. Throws InputError, naming `path`, if it
  /// is neither.
  std::string resolve_name(const std::string &path, const std::string &name) const;
  /// That of a parameter's bare numbers. For a constant, that of its kind, if the case or an
  /// earlier to_number() has written it with a unit. A bare number in a Variation is in this unit.
  std::optional<std::string> unit_of(const std::string &name) const;
  /// The number that `text` means as a value of that constant or parameter. Throws InputError.
  double to_number(const std::string &name, const std::string &text, const std::string &path) const;
  /// Likewise for a difference of two values, such as a tolerance: "5 degC" is 5 K.
  double to_difference(const std::string &name, const std::string &text,
                       const std::string &path) const;
  /// As in "40 MPa sqrt(m)", for a value of that constant or parameter.
  std::string describe_value(const std::string &name, double value, int digits = 6) const;
  /// Runs the variations side by side, adds a row for each, and gives all ranks their summaries, in
  /// that order. A run that fails throws nothing, and has the "status" "error". Throws StudyStopped
  /// at a signal or the wall-time limit. Call it only within execute(). Collective.
  std::vector<Record> run_and_record(const std::vector<Variation> &variations);
  /// Throws RunError if the run failed.
  static void require_success(const Record &run);
  /// The number named `result_name`. Throws RunError if the run failed, or has no such result.
  double result_of(const Record &run) const;
  /// Prints a line of the answer, and adds it to that in the `summary`.
  void answer(const std::string &line);
  /// Throws InputError unless "Study/Parameter" names exactly one thing to vary.
  void require_one_name() const;

private:
  struct LastValues {
    std::string bare, with_unit;
  };
  mutable std::map<std::string, LastValues> last_values; ///< that to_number() has read, by name
};

/// For the library: declares the Study section. Not collective.
void declare_study_parameters(Parameters &parameters);

/// For the library: checks a study, and unless `only_checks`, runs it and returns its summary.
/// Throws InputError and RunError. Collective.
Record run_study(const Case &input, MPI_Comm communicator, Log &log, bool only_checks,
                 bool resumes);

} // namespace Embrittle
