#pragma once

#include "iteration/staggered_scheme.h"
#include "output/checkpoints.h"
#include "output/field_writer.h"
#include "output/statistics.h"

namespace Embrittle {

/// What a run writes, and reads again to resume: rows, fields, checkpoints and the summary.
template <int dim>
class RunFiles {
public:
  static void declare_parameters(Parameters &parameters);
  RunFiles(const RunContext<dim> &context, StaggeredScheme<dim> &scheme, dealii::Timer &clock);

  /// Has checkpoints hold what the `keeper` visits. Messages call it `name`.
  template <typename Keeper>
  void keep_numbers_of(const std::string &name, Keeper &keeper) {
    keepers.emplace_back(name, [&](const NumberVisitor &visit) { keeper.visit_numbers(visit); });
  }
  /// Throws InputError if two numbers of a checkpoint would have the same name.
  void check_names_of_numbers();
  /// Of the files that it may write, beside those of every run and study.
  std::vector<std::string> names() const;

  /// Adds the row of an accepted step to statistics.csv and to the outcome.
  void write_row(const OutputDirectory &directory, const Step &step);
  void write_fields(const OutputDirectory &directory, unsigned int number, double time);
  void write_checkpoint(const OutputDirectory &directory);

  /// Goes back to the newest checkpoint, and has `recall` bring back the stresses. False if there
  /// is none.
  bool resume(const OutputDirectory &directory, const std::function<void()> &recall);

  /// Call once the input has been read: later warnings are printed, and go into checkpoints.
  void begin() {
    n_printed_warnings = n_input_warnings = problems.parameters.warnings(false).size();
  }
  void print_new_warnings();
  /// With those that arose in the runs that this one resumes.
  std::vector<std::string> warnings(std::size_t first = 0) const;

  /// The first keys of summary.json.
  Record summary(const std::string &status, const Record &implied) const;
  /// Adds the times by part and the `error`, if there is one. Without one, it prints the summary
  /// too.
  Record write_summary(const OutputDirectory &directory, Record summary, const std::string &error,
                       double last_time);

  FieldWriter<dim> field_writer;
  Statistics<dim> statistics;
  Checkpoints<dim> checkpoints;

private:
  Problems<dim> &problems;
  StaggeredScheme<dim> &scheme;
  Outcome &outcome;
  Log &log;
  dealii::Timer &clock;
  dealii::TimerOutput &timer;
  double earlier_seconds = 0; ///< of the runs that this one resumes
  std::vector<std::string> earlier_warnings;
  std::size_t n_input_warnings = 0, n_printed_warnings = 0;
  bool has_printed_header = false;
  std::vector<std::pair<std::string, std::function<void(const NumberVisitor &)>>> keepers;
  /// Rises with each version that gives a case further columns.
  static constexpr double newest_column_set = 2;
  double column_set = newest_column_set;

  /// Every number that a checkpoint must hold, beside the fields.
  void visit_numbers(const NumberVisitor &visit);
  void read_numbers(const Record &header);
  /// With the columns of statistics.csv. The state stays as it is, whatever a postprocessor does.
  Record trial_row();
  /// A run that an earlier version began keeps its columns.
  void drop_later_columns(Record &row) const;
};

} // namespace Embrittle
