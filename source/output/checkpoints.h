#pragma once

#include <embrittle/output/output_directory.h>
#include <embrittle/output/record.h>
#include <embrittle/problems/problems.h>

namespace Embrittle {

/// When to write checkpoints, which to keep, and which to resume from. All of this is collective.
template <int dim>
class Checkpoints {
public:
  static void declare_parameters(Parameters &parameters);
  explicit Checkpoints(Problems<dim> &problems);

  bool is_due(unsigned int step) const;
  /// Whether a signal came, or the wall time is nearly up. Ask often: it learns from the gaps.
  bool must_stop() { return poll() == Request::stop; }
  enum class Request { none, checkpoint, stop };
  /// Within a step: as must_stop(), and whether it is time for a checkpoint.
  Request poll();

  /// Writes the accepted state with the `header`, and keeps only the checkpoint before it.
  void write(const OutputDirectory &directory, unsigned int step, const Record &header);

  /// Restores the newest checkpoint that is whole, and gives its header; nothing if there is none.
  std::optional<Record> resume(const OutputDirectory &directory, Log &log);

private:
  Problems<dim> &problems;
  const unsigned int step_interval;
  const double time_interval;
  const std::optional<double> time_limit;
  double last_written, last_asked, longest_gap = 0, writing_time = 0;

  /// Oldest first.
  std::vector<std::string> list(const OutputDirectory &directory) const;
};

} // namespace Embrittle
