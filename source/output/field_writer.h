#pragma once

#include <embrittle/output/output_directory.h>
#include <embrittle/output/record.h>
#include <embrittle/problems/problems.h>

namespace Embrittle {

/// Writes the fields for ParaView: solution.pvd, and the files in solution/ that it lists.
template <int dim>
class FieldWriter {
public:
  static void declare_parameters(Parameters &parameters);
  explicit FieldWriter(const Problems<dim> &problems);

  bool is_due(unsigned int step, double time) const;
  /// Does nothing if that step is written already, or the case wants no fields.
  void write(const OutputDirectory &directory, unsigned int step, double time);

  /// Returns to when `kept` was all that had been written.
  void rewind(const OutputDirectory &directory, const Record &kept);

  std::vector<double> times; ///< that steps must hit
  Record written;            ///< the time of each file
  double time_of_peak = 0;   ///< whose fields outlast others, if there is a limit on their number

private:
  const Problems<dim> &problems;
  bool is_wanted;
  unsigned int interval, max_files, max_steps;
  bool has_claimed_files = false, has_warned = false;

  void write_collection(const OutputDirectory &directory) const;
  void remove_unlisted_files(const OutputDirectory &directory) const;
  /// Takes one step off the list, if there is one that may go.
  bool drop_a_step();
  void claim_files(const OutputDirectory &directory) const;
  void warn_of_size(const OutputDirectory &directory, const std::string &stem);
};

} // namespace Embrittle
