#include "coarse_levels.h"

#include "base/rigid_body.h"
#include "coarsest_solver.h"

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

namespace Embrittle {
namespace {
constexpr int direct_size = 500;

Teuchos::ParameterList ml_settings(const int n_components, const int n_lanczos_steps) {
  Teuchos::ParameterList list;
  ML_Epetra::SetDefaults("SA", list);
  list.set("ML output", 0);
  list.set("PDE equations", n_components);
  list.set("aggregation: type", "Uncoupled");
  // Dropping weak couplings keeps aggregates from bridging a crack.
  list.set("aggregation: threshold", 0.01);
  list.set("smoother: type", "Chebyshev");
  list.set("smoother: sweeps", 2);
  list.set("smoother: Chebyshev alpha", 10.0);
  // Epetra's product has a barrier, and is slower than that of a VertexMatrix.
  list.set("smoother: type (level 0)", "do-nothing");
  list.set("coarse: type", "do-nothing"); // see CoarsestSolver
  list.set("eigen-analysis: iterations", n_lanczos_steps);
  list.set("coarse: max size", direct_size);
  list.set("initialize random seed", true);
  return list;
}

/// Aggregates stay within a rank, so each rank keeps some unknowns on every level. With many ranks
/// the levels would stop shrinking, unless they move to fewer.
template <int dim>
void repartition(std::array<std::vector<double>, 3> &coordinates, Teuchos::ParameterList &list) {
#ifdef HAVE_ML_ZOLTAN
  list.set("repartition: enable", 1);
  list.set("repartition: partitioner", "Zoltan");
  list.set("repartition: Zoltan dimensions", dim);
  list.set("repartition: start level", 1);
  list.set("repartition: min per proc", direct_size);
  list.set("repartition: max min ratio", 1.5);
  for (unsigned int d = 0; d < dim; ++d)
    list.set(std::string(1, "xyz"[d]) + "-coordinates", coordinates[d].data());
#else
  (void)coordinates;
  list.set("aggregation: type", "Uncoupled-MIS"); // lets coarse aggregates span ranks
#endif
}
} // namespace

struct CoarseLevels::Trilinos {
  Trilinos(MPI_Comm ranks, const int n_rows, const int row_length)
      : communicator(ranks), map(-1, n_rows, 0, communicator), matrix(Copy, map, row_length),
        defect(map), correction(map) {}

  Epetra_MpiComm communicator;
  Epetra_Map map;
  Epetra_FECrsMatrix matrix;
  Epetra_Vector defect, correction;
  std::vector<double> modes;
  std::array<std::vector<double>, 3> coordinates;
  std::optional<CoarsestSolver> coarsest;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> cycle;
};

template <int dim>
CoarseLevels::CoarseLevels(const VertexMatrix &matrix, const NodeSpace &vertices,
                           const unsigned int n_components,
                           const std::vector<dealii::Tensor<1, dim>> &arms,
                           const int n_lanczos_steps) {
  for (unsigned int i = 0; i < vertices.n_owned * n_components; ++i)
    if (!vertices.is_hanging(i / n_components))
      entry_of_row.push_back(i);
  // ML cannot cope with a rank that has no rows, so such a rank gets a vertex that is tied to none.
  const std::size_t n_rows = std::max<std::size_t>(entry_of_row.size(), n_components);
  trilinos =
      std::make_unique<Trilinos>(vertices.communicator, n_rows, (dim == 2 ? 9 : 27) * n_components);
  fill_matrix(matrix, vertices, n_components);
  const auto arm_of = [&](const std::size_t row) {
    return entry_of_row.empty() ? dealii::Tensor<1, dim>() : arms[entry_of_row[row] / n_components];
  };

  Teuchos::ParameterList settings = ml_settings(n_components, n_lanczos_steps);
  if (n_components > 1) {
    for (unsigned int mode = 0; mode < n_rigid_body_modes<dim>; ++mode)
      for (std::size_t row = 0; row < n_rows; ++row)
        trilinos->modes.push_back(rigid_body_motion(mode, arm_of(row))[row % dim]);
    settings.set("null space: type", "pre-computed");
    settings.set("null space: dimension", static_cast<int>(n_rigid_body_modes<dim>));
    settings.set("null space: vectors", trilinos->modes.data());
  }
  if (trilinos->communicator.NumProc() > 8) {
    for (std::size_t row = 0; row < n_rows; row += n_components)
      for (unsigned int d = 0; d < dim; ++d)
        trilinos->coordinates[d].push_back(arm_of(row)[d]);
    repartition<dim>(trilinos->coordinates, settings);
  }
  trilinos->cycle =
      std::make_unique<ML_Epetra::MultiLevelPreconditioner>(trilinos->matrix, settings);

  auto *levels = const_cast<ML *>(trilinos->cycle->GetML());
  const int last = levels->ML_num_actual_levels - 1;
  CoarsestSolver &coarsest = trilinos->coarsest.emplace(levels->Amat[last], vertices.communicator);
  ML_Set_Smoother(levels, last, ML_PRESMOOTHER, &coarsest, CoarsestSolver::solve, nullptr);
  is_exact = last == 0;
  largest_eigenvalue = levels->Amat[0].lambda_max;
  coarsest_size = coarsest.size();
}

void CoarseLevels::fill_matrix(const VertexMatrix &matrix, const NodeSpace &vertices,
                               const unsigned int n_components) {
  const int first_row = trilinos->map.MinMyGID();
  NodalVector row_numbers(vertices.n_local * n_components);
  for (std::size_t row = 0; row < entry_of_row.size(); ++row)
    row_numbers[entry_of_row[row]] = first_row + row;
  vertices.update_ghosts(row_numbers, n_components);

  std::vector<int> columns;
  std::vector<double> values;
  const auto insert = [&](const int row) {
    if (!columns.empty())
      trilinos->matrix.InsertGlobalValues(row, static_cast<int>(columns.size()), values.data(),
                                          columns.data());
    columns.clear();
    values.clear();
  };
  for (std::size_t i = 0; i < row_numbers.size(); ++i) {
    matrix.for_each_in_row(i, [&](const std::size_t j, const double value) {
      if (value != 0 || i == j) {
        columns.push_back(static_cast<int>(row_numbers[j]));
        values.push_back(value);
      }
    });
    insert(static_cast<int>(row_numbers[i]));
  }
  for (int row = first_row; entry_of_row.empty() && row <= trilinos->map.MaxMyGID(); ++row) {
    columns = {row};
    values = {1};
    insert(row);
  }
  trilinos->matrix.GlobalAssemble();
}

CoarseLevels::~CoarseLevels() = default;

void CoarseLevels::add_correction(const NodalVector &defect, NodalVector &correction) const {
  double *rows = trilinos->defect.Values();
  for (std::size_t row = 0; row < entry_of_row.size(); ++row)
    rows[row] = defect[entry_of_row[row]];
  trilinos->cycle->ApplyInverse(trilinos->defect, trilinos->correction);
  rows = trilinos->correction.Values();
  for (std::size_t row = 0; row < entry_of_row.size(); ++row)
    correction[entry_of_row[row]] += rows[row];
}

template CoarseLevels::CoarseLevels(const VertexMatrix &, const NodeSpace &, unsigned int,
                                    const std::vector<dealii::Tensor<1, 2>> &, int);
template CoarseLevels::CoarseLevels(const VertexMatrix &, const NodeSpace &, unsigned int,
                                    const std::vector<dealii::Tensor<1, 3>> &, int);
} // namespace Embrittle
