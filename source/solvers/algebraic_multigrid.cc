#include <embrittle/base/rigid_body.h>
#include <embrittle/solvers/algebraic_multigrid.h>

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

namespace Embrittle {
using namespace dealii;

namespace {
/// What the cells of one rank add to the matrix, in blocks that couple two vertices.
class LocalMatrix {
public:
  template <int dim>
  LocalMatrix(const Discretization<dim> &discretization, const std::size_t n_components,
              const FieldOperator<dim> &field_operator)
      : block_size(n_components * n_components), rows(discretization.vertices().n_local) {
    const NodeSpace &vertices = discretization.vertices();
    const std::size_t cell_size = vertices.per_cell * n_components;
    std::vector<double> matrices;
    struct Share {
      unsigned int corner;
      NodeSpace::Weighted target;
    };
    std::vector<Share> shares;
    for (std::size_t cell = 0; cell < discretization.n_cells(); ++cell) {
      if (cell % batch_size == 0)
        field_operator.linear_cell_matrices(cell / batch_size, matrices);
      shares.clear();
      for (unsigned int corner = 0; corner < vertices.per_cell; ++corner) {
        const unsigned int vertex = vertices.of_cell(cell)[corner];
        if (!vertices.is_hanging(vertex))
          shares.push_back({corner, {vertex, 1}});
        for (const NodeSpace::Weighted &master : vertices.masters(vertex))
          shares.push_back({corner, master});
      }
      for (const Share &row : shares)
        for (const Share &column : shares) {
          double *entry = block(row.target.node, column.target.node);
          for (std::size_t i = row.corner * n_components; i < (row.corner + 1) * n_components; ++i)
            for (std::size_t c = 0; c < n_components; ++c)
              *entry++ += row.target.weight * column.target.weight *
                          matrices[(i * cell_size + column.corner * n_components + c) * batch_size +
                                   cell % batch_size];
        }
    }
  }

  struct Block {
    unsigned int column, number;
  };

  const std::vector<Block> &row(const std::size_t vertex) const { return rows[vertex]; }
  const double *entries(const Block &block) const { return &values[block.number * block_size]; }

private:
  std::size_t block_size;
  std::vector<std::vector<Block>> rows;
  std::vector<double> values;

  double *block(const unsigned int row, const unsigned int column) {
    for (const Block &known : rows[row])
      if (known.column == column)
        return &values[known.number * block_size];
    rows[row].reserve(12);
    rows[row].push_back({column, static_cast<unsigned int>(values.size() / block_size)});
    values.resize(values.size() + block_size);
    return &values[values.size() - block_size];
  }
};

Teuchos::ParameterList ml_settings(const int n_components) {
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
  list.set("coarse: type", "Amesos-KLU");
  list.set("coarse: max size", 500);
  list.set("initialize random seed", true);
  return list;
}
} // namespace

template <int dim>
struct AlgebraicMultigrid<dim>::Trilinos {
  Trilinos(MPI_Comm ranks, const int n_rows, const int row_length)
      : communicator(ranks), map(-1, n_rows, 0, communicator), matrix(Copy, map, row_length),
        residual(map), correction(map) {}

  Epetra_MpiComm communicator;
  Epetra_Map map;
  Epetra_FECrsMatrix matrix;
  Epetra_Vector residual, correction;
  std::vector<double> modes;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> cycle;
};

template <int dim>
AlgebraicMultigrid<dim>::AlgebraicMultigrid(const Discretization<dim> &discretization,
                                            const unsigned int n_components,
                                            const FieldOperator<dim> &field_operator,
                                            const NodalVector &diagonal_term, const Mask &is_fixed)
    : vertices(discretization.vertices()), n_components(n_components) {
  for (unsigned int i = 0; i < vertices.n_owned * n_components; ++i)
    if (!vertices.is_hanging(i / n_components)) {
      entry_of_row.push_back(i);
      row_is_fixed.push_back(is_fixed[i]);
    }
  const int n_rows = static_cast<int>(entry_of_row.size());
  int first_row = 0;
  MPI_Scan(&n_rows, &first_row, 1, MPI_INT, MPI_SUM, vertices.communicator);
  first_row -= n_rows;
  NodalVector row_numbers(vertices.n_local * n_components);
  for (int row = 0; row < n_rows; ++row)
    row_numbers[entry_of_row[row]] = first_row + row;
  vertices.update_ghosts(row_numbers, n_components);

  // Every rank with cells adds to the matrix, but ML cannot cope with one that has no rows.
  const bool has_cells = discretization.n_cells() > 0;
  MPI_Comm_split(vertices.communicator, has_cells ? 0 : MPI_UNDEFINED, 0, &ranks_with_rows);
  if (!has_cells)
    return;
  trilinos =
      std::make_unique<Trilinos>(ranks_with_rows, n_rows, (dim == 2 ? 9 : 27) * n_components);

  {
    const LocalMatrix local(discretization, n_components, field_operator);
    std::vector<int> columns;
    std::vector<double> values;
    for (std::size_t i = 0; i < row_numbers.size(); ++i) {
      columns.clear();
      values.clear();
      if (i < vertices.n_owned * n_components && !vertices.is_hanging(i / n_components)) {
        columns.push_back(static_cast<int>(row_numbers[i]));
        values.push_back(diagonal_term[i]);
      }
      for (const auto &block : local.row(i / n_components))
        for (unsigned int c = 0; c < n_components; ++c) {
          const std::size_t j = block.column * n_components + c;
          const double value = local.entries(block)[i % n_components * n_components + c];
          if (i == j && !values.empty() && columns[0] == row_numbers[i]) {
            values[0] += value;
          } else if (i == j || (is_fixed[i] == 0 && is_fixed[j] == 0)) {
            columns.push_back(static_cast<int>(row_numbers[j]));
            values.push_back(value);
          }
        }
      if (!columns.empty())
        trilinos->matrix.InsertGlobalValues(static_cast<int>(row_numbers[i]),
                                            static_cast<int>(columns.size()), values.data(),
                                            columns.data());
    }
  }
  trilinos->matrix.GlobalAssemble();

  Teuchos::ParameterList settings = ml_settings(n_components);
  if (n_components > 1) {
    trilinos->modes = rigid_body_modes(discretization);
    settings.set("null space: type", "pre-computed");
    settings.set("null space: dimension", static_cast<int>(n_rigid_body_modes<dim>));
    settings.set("null space: vectors", trilinos->modes.data());
  }
  trilinos->cycle =
      std::make_unique<ML_Epetra::MultiLevelPreconditioner>(trilinos->matrix, settings);
}

template <int dim>
std::vector<double>
AlgebraicMultigrid<dim>::rigid_body_modes(const Discretization<dim> &discretization) const {
  std::vector<Tensor<1, dim>> arms(vertices.n_local);
  const Point<dim> centre = discretization.specimen.bounds.center();
  for (unsigned int v = 0; v < vertices.per_cell; ++v)
    for (std::size_t c = 0, k = discretization.node_of_vertex(v); c < discretization.n_cells(); ++c)
      arms[vertices.of_cell(c)[v]] =
          discretization.node_positions[discretization.nodes().of_cell(c)[k]] - centre;

  std::vector<double> modes;
  for (unsigned int mode = 0; mode < n_rigid_body_modes<dim>; ++mode)
    for (const unsigned int i : entry_of_row)
      modes.push_back(rigid_body_motion(mode, arms[i / dim])[i % dim]);
  modes.push_back(0); // ML refuses a null pointer
  return modes;
}

template <int dim>
AlgebraicMultigrid<dim>::~AlgebraicMultigrid() {
  trilinos.reset();
  if (ranks_with_rows != MPI_COMM_NULL)
    MPI_Comm_free(&ranks_with_rows);
}

template <int dim>
void AlgebraicMultigrid<dim>::apply(NodalVector &vector) const {
  if (trilinos) {
    double *residual = trilinos->residual.Values();
    for (std::size_t row = 0; row < entry_of_row.size(); ++row)
      residual[row] = row_is_fixed[row] != 0 ? 0 : vector[entry_of_row[row]];
    trilinos->cycle->ApplyInverse(trilinos->residual, trilinos->correction);
    const double *correction = trilinos->correction.Values();
    for (std::size_t row = 0; row < entry_of_row.size(); ++row)
      vector[entry_of_row[row]] = row_is_fixed[row] != 0 ? 0 : correction[row];
  }
  vertices.complete(vector, n_components);
}

template class AlgebraicMultigrid<2>;
template class AlgebraicMultigrid<3>;
} // namespace Embrittle
