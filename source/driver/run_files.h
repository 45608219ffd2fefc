#pragma once

#include "iteration/staggered_scheme.h"
#include "time_stepping/step_control.h"
#include "output/checkpoints.h"
#include "output/field_writer.h"
#include "output/statistics.h"
#include "outcome.h"

#include <deal.II/base/timer.h>

namespace Embrittle {

/// What a run writes, and reads again to resume: rows, fields, checkpoints and the summary.
template <int dim>
class RunFiles {
public:
  static void declare_parameters(Parameters &parameters);
  RunFiles(Problems<dim> &problems, StaggeredScheme<dim> &scheme, Outcome &outcome, Log &log,
           dealii::Timer &clock, dealii::TimerOutput &timer);

  /// Throws InputError if two numbers of a checkpoint would have the same name.
  void check_names_of_numbers(StepControl &steps);

  /// Adds the row of an accepted step to statistics.csv and to the outcome.
  void write_row(const OutputDirectory &directory, double time, unsigned int n_iterations);
  void write_checkpoint(const OutputDirectory &directory, StepControl &steps);

  /// Goes back to the newest checkpoint, and has `recall` bring back the stresses. False if there
  /// is none.
  bool resume(const OutputDirectory &directory, StepControl &steps,
              const std::function<void()> &recall);

  /// Call once the input has been read: later warnings go into checkpoints.
  void begin() { n_input_warnings = problems.parameters.warnings(false).size(); }
  /// With those that arose in the runs that this one resumes.
  std::vector<std::string> warnings(std::size_t first = 0) const;

  /// The first keys of summary.json.
  Record summary(const std::string &status) const;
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
  std::size_t n_input_warnings = 0;
  /// Rises with each version that gives a case further columns.
  static constexpr double newest_column_set = 2;
  double column_set = newest_column_set;

  /// Every number that a checkpoint must hold, beside the fields.
  void visit_numbers(StepControl &steps, const NumberVisitor &visit);
  void read_numbers(StepControl &steps, const Record &header);
  /// With the columns of statistics.csv. The state stays as it is, whatever a postprocessor does.
  Record trial_row();
  /// A run that an earlier version began keeps its columns.
  void drop_later_columns(Record &row) const;
};

} // namespace Embrittle
