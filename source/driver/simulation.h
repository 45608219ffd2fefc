#pragma once

#include "iteration/staggered_scheme.h"
#include "time_stepping/step_control.h"
#include "output/checkpoints.h"
#include "output/field_writer.h"
#include "output/statistics.h"
#include "outcome.h"

namespace Embrittle {

template <int dim>
class RunFiles;
template <int dim>
class Slips;

/// One run of a case: the time loop.
template <int dim>
class Simulation {
public:
  static void declare_parameters(Parameters &parameters);

  /// Reads and checks all input, and makes the first mesh. Throws InputError. Writes nothing.
  Simulation(const Parameters &parameters, MPI_Comm communicator, Log &log);

  /// What would run, in words.
  std::string describe() const;
  const Problems<dim> &state() const { return problems; }

  /// The keys of summary.json and the columns of statistics.csv, with no meaningful values.
  Record blank_results();

  /// The files that it may write, beside those of every run and study.
  std::vector<std::string> result_files() const;

  /// Goes back to the newest checkpoint in `directory`. False if there is none.
  bool resume(const OutputDirectory &directory);

  /// Returns the content of summary.json, with_row() of the last step. If it throws, it has written
  /// that file too.
  Record run(const OutputDirectory &directory);

private:
  using Result = typename StaggeredScheme<dim>::Result;

  Log &log;
  dealii::Timer clock;
  std::ostringstream unused_timer_stream;
  dealii::TimerOutput timer;
  Problems<dim> problems;
  Adaptivity<dim> adaptivity;
  StaggeredScheme<dim> scheme;
  Outcome outcome;
  std::shared_ptr<RunFiles<dim>> files;
  StepControl steps;
  const std::string stop_at;
  double last_crack_length = infinity; ///< at which the run stops

  bool is_interrupted = false;
  bool was_crack_running = false; ///< in the step that was interrupted
  std::size_t n_printed_warnings = 0;

  Record implied; ///< by the values of the case, for the summary
  std::shared_ptr<Slips<dim>> slips;

  bool has_started() const { return !outcome.last_row.entries.empty(); }
  /// As "ended_by" in the summary; empty while the run goes on.
  std::string reason_to_end() const;
  bool is_done() const { return !reason_to_end().empty(); }
  void try_step(const OutputDirectory &directory);
  Result solve_step(const OutputDirectory &directory, double time);
  void measure_errors(StepControl::Report &report);
  void print_new_warnings();
  void return_to_accepted_state();
  /// After return_to_accepted_state(), for a run that ends there.
  void write_accepted_fields(const OutputDirectory &directory);
  void end_without_equilibrium(const OutputDirectory &directory, double time, const Result &result);
  void accept_step(const OutputDirectory &directory, double time, const Result &result);

  Record make_summary(const std::string &status) const;
};

} // namespace Embrittle
