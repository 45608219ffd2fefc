#pragma once

#include <deal.II/base/config.h>

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Amesos_Klu.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_SerialComm.h>
#include <Epetra_Vector.h>
#include <ml_include.h>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

#include <deal.II/base/mpi.h>

#include <boost/serialization/vector.hpp>

#include <numeric>

namespace Embrittle {

/// Solves the last level of ML on every rank. That takes one gather, where ML's own solver takes
/// two exchanges with a barrier each.
class CoarsestSolver {
public:
  /// Collective.
  CoarsestSolver(ML_Operator &level, MPI_Comm communicator)
      : communicator(communicator),
        counts(dealii::Utilities::MPI::all_gather(communicator, level.outvec_leng)),
        offsets(offsets_of(counts)),
        first_row(offsets[dealii::Utilities::MPI::this_mpi_process(communicator)]),
        map(offsets.back(), 0, serial), matrix(Copy, map, 0), right_side(map), solution(map),
        problem(&matrix, &solution, &right_side), klu(problem) {
    for (const auto &part : dealii::Utilities::MPI::all_gather(communicator, entries_of(level)))
      for (std::size_t at = 0; at < part.size();) {
        const auto row = static_cast<int>(part[at]), n = static_cast<int>(part[at + 1]);
        const double *entries = &part[at + 2];
        const std::vector<int> columns(entries, entries + n);
        matrix.InsertGlobalValues(row, n, entries + n, columns.data());
        at += 2 + 2 * n;
      }
    matrix.FillComplete();
    is_regular = size() > 0 && klu.SymbolicFactorization() == 0 && klu.NumericFactorization() == 0;
  }

  unsigned int size() const { return offsets.back(); }

  /// In the form of ML's smoothers. Collective.
  static int solve(ML_Smoother *smoother, const int n, double *result, int /*n*/, double *defect) {
    CoarsestSolver &self = *static_cast<CoarsestSolver *>(ML_Get_MySmootherData(smoother));
    MPI_Allgatherv(defect, n, MPI_DOUBLE, self.right_side.Values(), self.counts.data(),
                   self.offsets.data(), MPI_DOUBLE, self.communicator);
    if (self.is_regular && n > 0) // without it, the iteration is only slower
      self.klu.Solve();
    std::copy_n(self.solution.Values() + self.first_row, n, result);
    return 0;
  }

private:
  MPI_Comm communicator;
  std::vector<int> counts, offsets;
  int first_row;
  Epetra_SerialComm serial;
  Epetra_Map map;
  Epetra_CrsMatrix matrix;
  Epetra_Vector right_side, solution;
  Epetra_LinearProblem problem;
  Amesos_Klu klu;
  bool is_regular = false;

  static std::vector<int> offsets_of(const std::vector<int> &counts) {
    std::vector<int> result(counts.size() + 1);
    std::partial_sum(counts.begin(), counts.end(), result.begin() + 1);
    return result;
  }

  /// For each row of this rank: its number, its length, its columns and its values.
  std::vector<double> entries_of(ML_Operator &level) const {
    ML_CommInfoOP *exchange = level.getrow->pre_comm;
    const int n_ghosts = exchange != nullptr ? ML_CommInfoOP_Compute_TotalRcvLength(exchange) : 0;
    std::vector<double> numbers(level.invec_leng + n_ghosts + 1), entries;
    std::iota(numbers.begin(), numbers.end(), first_row);
    if (exchange != nullptr)
      ML_exchange_bdry(numbers.data(), exchange, level.invec_leng, level.comm, ML_OVERWRITE,
                       nullptr);

    std::vector<int> columns(size() + 1);
    std::vector<double> values(columns.size());
    for (int row = 0, n = 0; row < level.outvec_leng; ++row) {
      ML_Operator_Getrow(&level, 1, &row, static_cast<int>(columns.size()), columns.data(),
                         values.data(), &n);
      // An aggregate that is too small for all rigid motions leaves an empty row.
      if (std::all_of(values.begin(), values.begin() + n, [](const double x) { return x == 0; })) {
        n = 1;
        columns[0] = row;
        values[0] = 1;
      }
      entries.insert(entries.end(), {numbers[row], static_cast<double>(n)});
      for (int k = 0; k < n; ++k)
        entries.push_back(numbers[columns[k]]);
      entries.insert(entries.end(), values.begin(), values.begin() + n);
    }
    return entries;
  }
};

} // namespace Embrittle
