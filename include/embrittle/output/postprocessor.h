#pragma once

#include <embrittle/output/record.h>
#include <embrittle/problems/problems.h>

namespace Embrittle {

/// Adds columns to statistics.csv, keys to summary.json, and fields. Listed in
/// "Output/Postprocessors".
template <int dim>
class Postprocessor : public Plugin<Problems<dim>> {
public:
  explicit Postprocessor(const Problems<dim> &problems)
      : problems(problems), discretization(problems.discretization) {}

  /// Called on all ranks for each accepted step, with the columns so far. It must set the same
  /// columns every time. `last_row` is empty at t = 0.
  virtual void evaluate(Record &row, const Record &last_row) = 0;

  /// Called once on all ranks, before the first mesh is made. Here it may add vectors to the
  /// `state`, which then move with the mesh and go into checkpoints, and offer `fields`, which are
  /// written. evaluate() is the place to change them.
  virtual void attach([[maybe_unused]] State<dim> &state, [[maybe_unused]] Fields<dim> &fields) {}

  /// May add keys to summary.json.
  virtual void summarise(Record & /*summary*/) const {}
  /// The numbers that it keeps from row to row, for checkpoints. Their names must be its own.
  virtual void visit_numbers(const NumberVisitor & /*visit*/) {}

protected:
  const Problems<dim> &problems;
  const Discretization<dim> &discretization;
};

} // namespace Embrittle
