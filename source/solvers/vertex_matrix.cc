#include "vertex_matrix.h"

#include "discretization/components.h"

namespace Embrittle {
namespace {
/// What a corner of a cell passes on to a vertex that does not hang.
struct Share {
  unsigned int corner;
  NodeSpace::Weighted target;
};

void find_shares(const NodeSpace &vertices, const std::size_t cell, std::vector<Share> &shares) {
  shares.clear();
  for (unsigned int corner = 0; corner < vertices.per_cell; ++corner) {
    const unsigned int vertex = vertices.of_cell(cell)[corner];
    if (!vertices.is_hanging(vertex))
      shares.push_back({corner, {vertex, 1}});
    for (const NodeSpace::Weighted &master : vertices.masters(vertex))
      shares.push_back({corner, master});
  }
}

/// For each vertex, the vertices that it shares a cell with, in order.
void find_blocks(const NodeSpace &vertices, const std::size_t n_cells,
                 std::vector<unsigned int> &first_block, std::vector<unsigned int> &columns) {
  std::vector<std::vector<unsigned int>> rows(vertices.n_local);
  std::vector<Share> shares;
  for (std::size_t cell = 0; cell < n_cells; ++cell) {
    find_shares(vertices, cell, shares);
    for (const Share &row : shares) {
      std::vector<unsigned int> &known = rows[row.target.node];
      known.reserve(4 * vertices.per_cell);
      for (const Share &column : shares)
        if (std::find(known.begin(), known.end(), column.target.node) == known.end())
          known.push_back(column.target.node);
    }
  }
  first_block = {0};
  for (unsigned int vertex = 0; vertex < rows.size(); ++vertex) {
    if (rows[vertex].empty() && !vertices.is_hanging(vertex))
      rows[vertex] = {vertex};
    std::sort(rows[vertex].begin(), rows[vertex].end());
    columns.insert(columns.end(), rows[vertex].begin(), rows[vertex].end());
    first_block.push_back(columns.size());
  }
}
} // namespace

template <int dim>
VertexMatrix::VertexMatrix(const Discretization<dim> &discretization,
                           const unsigned int n_components,
                           const FieldOperator<dim> &field_operator,
                           const NodalVector &diagonal_term, const Mask &is_fixed)
    : vertices(discretization.vertices()), n_components(n_components) {
  find_blocks(vertices, discretization.n_cells(), first_block, columns);
  values.resize(columns.size() * n_components * n_components);
  with_components(n_components, [&](const auto n) {
    std::vector<double> matrices;
    std::vector<Share> shares;
    const std::size_t cell_size = vertices.per_cell * n;
    for (std::size_t cell = 0; cell < discretization.n_cells(); ++cell) {
      if (cell % batch_size == 0)
        field_operator.linear_cell_matrices(cell / batch_size, matrices);
      find_shares(vertices, cell, shares);
      for (const Share &row : shares)
        for (const Share &column : shares) {
          double *entry = block(row.target.node, column.target.node);
          const double *source =
              &matrices[(row.corner * cell_size + column.corner) * n * batch_size +
                        cell % batch_size];
          for (std::size_t j = 0; j < n; ++j)
            for (std::size_t i = 0; i < n; ++i)
              *entry++ += row.target.weight * column.target.weight *
                          source[(i * cell_size + j) * batch_size];
        }
    }
    for (unsigned int vertex = 0; vertex < vertices.n_owned; ++vertex)
      for (std::size_t c = 0; c < n && !vertices.is_hanging(vertex); ++c)
        block(vertex, vertex)[c * n + c] += diagonal_term[vertex * n + c];
  });
  cut_off(is_fixed);
}

double *VertexMatrix::block(const unsigned int row, const unsigned int column) {
  std::size_t number = first_block[row];
  for (std::size_t b = number; b < first_block[row + 1]; ++b)
    number += columns[b] < column ? 1 : 0;
  return &values[number * n_components * n_components];
}

void VertexMatrix::cut_off(const Mask &is_fixed) {
  const std::size_t n = n_components;
  for (std::size_t i = 0; i < vertices.n_local * n; ++i)
    for (std::size_t b = first_block[i / n]; is_fixed[i] != 0 && b < first_block[i / n + 1]; ++b)
      for (std::size_t c = 0; c < n; ++c)
        if (columns[b] * n + c != i)
          values[(b * n + c) * n + i % n] = block(columns[b], i / n)[i % n * n + c] = 0;
}

NodalVector VertexMatrix::diagonal() const {
  NodalVector result(vertices.n_local * n_components);
  for (std::size_t row = 0; row < result.size(); ++row)
    for_each_in_row(row, [&](const std::size_t column, const double value) {
      result[row] += column == row ? value : 0;
    });
  vertices.send_to_owners(result, n_components, dealii::VectorOperation::add);
  return result;
}

void VertexMatrix::multiply(NodalVector &field, NodalVector &product) const {
  vertices.update_ghosts(field, n_components);
  product.resize(field.size());
  with_components(n_components, [&](const auto n) {
    if constexpr (std::is_integral_v<std::decay_t<decltype(n)>>) {
      for (std::size_t row = 0; row < product.size(); ++row) {
        product[row] = 0;
        for_each_in_row(row, [&](const std::size_t column, const double value) {
          product[row] += value * field[column];
        });
      }
    } else {
      for (std::size_t vertex = 0; vertex < vertices.n_local; ++vertex) {
        double sums[n][n] = {};
        for (std::size_t b = first_block[vertex]; b < first_block[vertex + 1]; ++b)
          for (std::size_t j = 0; j < n; ++j)
            for (std::size_t i = 0; i < n; ++i)
              sums[j][i] += values[(b * n + j) * n + i] * field[columns[b] * n + j];
        for (std::size_t i = 0; i < n; ++i) {
          for (std::size_t j = 1; j < n; ++j)
            sums[0][i] += sums[j][i];
          product[vertex * n + i] = sums[0][i];
        }
      }
    }
  });
  vertices.send_to_owners(product, n_components, dealii::VectorOperation::add);
}

template VertexMatrix::VertexMatrix(const Discretization<2> &, unsigned int,
                                    const FieldOperator<2> &, const NodalVector &, const Mask &);
template VertexMatrix::VertexMatrix(const Discretization<3> &, unsigned int,
                                    const FieldOperator<3> &, const NodalVector &, const Mask &);
} // namespace Embrittle
