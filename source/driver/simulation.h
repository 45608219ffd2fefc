#pragma once

#include "events/events.h"
#include "refinement/adaptivity.h"
#include "run_files.h"
#include "time_stepping/step_control.h"

namespace Embrittle {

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
  std::vector<std::string> result_files() const { return files.names(); }

  /// Goes back to the newest checkpoint in `directory`. False if there is none.
  bool resume(const OutputDirectory &directory);

  /// Returns the content of summary.json, with_row() of the last step. If it throws, it has written
  /// that file too.
  Record run(const OutputDirectory &directory);

private:
  static constexpr const char *interruption = "interruption";

  Log &log;
  std::ostringstream unused_timer_stream;
  dealii::TimerOutput timer;
  dealii::Timer clock;
  Problems<dim> problems;
  Adaptivity<dim> adaptivity;
  Outcome outcome;
  const RunContext<dim> context = {problems, outcome, log, timer, adaptivity};
  StaggeredScheme<dim> scheme;
  Events<dim> events;
  RunFiles<dim> files;
  StepControl<dim> steps;
  Record implied; ///< by the values of the case, for the summary

  /// None while the run goes on.
  std::optional<Stop> stop() const;
  /// Returns why the run has ended.
  Stop loop(const OutputDirectory &directory);
  /// Returns the step as it has ended, whether or not it was accepted.
  Step try_step(const OutputDirectory &directory);
  Step solve(const OutputDirectory &directory, const Step &planned);
  void accept(const OutputDirectory &directory, const Step &step);
  void reject();
  /// Throws RunError if no shorter step is left to try.
  void retry(const OutputDirectory &directory, const Step &step, const std::string &cause);
  /// For a run that ends with a step that has not converged.
  void write_last_fields(const OutputDirectory &directory, const Step &step);

  Record make_summary(const std::string &status, const Stop &stop) const;
};

} // namespace Embrittle
