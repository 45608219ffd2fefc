#pragma once

#include <embrittle/coupling/staggered_scheme.h>
#include <embrittle/coupling/step_control.h>
#include <embrittle/output/field_writer.h>
#include <embrittle/output/postprocessor.h>
#include <embrittle/simulation/outcome.h>

namespace Embrittle {

/// One run of a case: the time loop, and what it writes.
template <int dim>
class Simulation {
public:
  static void declare_parameters(Parameters &parameters);

  /// Reads and checks all input, and makes the first mesh. Throws InputError. Writes nothing.
  Simulation(const Parameters &parameters, MPI_Comm communicator, Log &log);

  /// What would run, in words.
  std::string describe() const;

  /// Returns the content of summary.json. If it throws, it has written that file too.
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
  FieldWriter<dim> field_writer;
  StepControl steps;
  std::vector<std::unique_ptr<Postprocessor<dim>>> postprocessors;
  const std::string stop_at;

  Outcome outcome;
  bool has_started = false; ///< the state at t = 0 is accepted
  bool is_done = false;

  void try_step(const OutputDirectory &directory);
  Result solve_step(double time);
  void reject_step();
  void end_without_equilibrium(const OutputDirectory &directory, double time, const Result &result);
  void accept_step(const OutputDirectory &directory, double time, const Result &result);
  bool crack_has_started() const;
  bool has_separated();
  Record write_summary(const OutputDirectory &directory, const std::string &error);
};

} // namespace Embrittle
