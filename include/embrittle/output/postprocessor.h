#pragma once

#include <embrittle/output/history.h>
#include <embrittle/problems/problems.h>

namespace Embrittle {

class OutputDirectory;
template <int dim>
class Statistics;

/// Adds columns to statistics.csv, keys to summary.json, and fields. Listed in
/// "Output/Postprocessors".
///
/// Every function is called on all ranks, and all but visit_numbers() may communicate. The first
/// rank writes the files, so sum over the ranks before you set a value. No override need call the
/// base.
template <int dim>
class Postprocessor : public Plugin<Problems<dim>> {
public:
  /// A subclass is constructed before the first mesh is made, when nothing is solved yet.
  explicit Postprocessor(const Problems<dim> &problems)
      : problems(problems), discretization(problems.discretization) {}

  /// Called for each accepted step, with the columns so far. It must set the same columns every
  /// time, each with its unit. A number that is not finite ends the run. `last_row` is empty at t =
  /// 0.
  ///
  /// It is also called only to learn the columns, with a time of 0 and an empty `last_row`: by
  /// `--check` and by studies, before any solve, and by `--resume`, which then restores the State
  /// and the numbers of visit_numbers().
  virtual void evaluate(Record &row, const Record &last_row) = 0;

  /// Called once, before the first mesh is made. Here it may add vectors to the `state`, which then
  /// move with the mesh and go into checkpoints, and offer `fields`, which are written. evaluate()
  /// is the place to change them.
  virtual void attach([[maybe_unused]] State<dim> &state, [[maybe_unused]] Fields<dim> &fields) {}

  /// May add keys to summary.json. It is called when the run ends, also by an error, and when a
  /// case is checked. So evaluate() may never have been called.
  virtual void summarise(Record & /*summary*/) const {}
  /// Called after summarise() when a run ends without an error, and history() is whole. It may
  /// write files of its own, and fill in keys that summarise() has left empty.
  virtual void finish([[maybe_unused]] const OutputDirectory &directory,
                      [[maybe_unused]] Record &summary) const {}

  /// The names of the files that finish() may write. A run refuses to start over a user's own.
  virtual std::vector<std::string> files() const { return {}; }

  /// Hands `visit` each number that it keeps from row to row, to be saved in a checkpoint or
  /// restored from one. They must be alike on all ranks, and their names must be its own.
  virtual void visit_numbers(const NumberVisitor & /*visit*/) {}

protected:
  const Problems<dim> &problems;             ///< of the run
  const Discretization<dim> &discretization; ///< of the problems

  /// The rows so far. It may be called from attach() on.
  const History &history() const { return *rows_so_far; }

private:
  friend class Statistics<dim>;
  const History *rows_so_far = nullptr;
};

} // namespace Embrittle
