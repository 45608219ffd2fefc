#pragma once

#include <embrittle/output/postprocessor.h>

namespace Embrittle {

/// Makes the rows of statistics.csv, with the help of the postprocessors.
template <int dim>
class Statistics {
public:
  static void declare_parameters(Parameters &parameters);
  explicit Statistics(const Problems<dim> &problems);

  /// Lets the postprocessors add to the state, and offer fields.
  void attach(State<dim> &state);

  /// Throws RunError if a value is not finite.
  Record make_row(unsigned int step, double time, unsigned int n_iterations,
                  const Record &last_row);
  /// Adds the postprocessors' keys, and what the run cost.
  void summarise(Record &summary) const;
  void finish(const OutputDirectory &directory, Record &summary) const;
  void visit_numbers(const NumberVisitor &visit);

  std::vector<std::string> files() const;

  History history; ///< the run adds each row that it accepts

private:
  const Problems<dim> &problems;
  std::vector<std::unique_ptr<Postprocessor<dim>>> postprocessors;
};

} // namespace Embrittle
