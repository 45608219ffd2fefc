#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// A symmetric linear operator on a field, applied without a matrix. It reads its coefficients
/// where their owner keeps them, so it is always up to date. The solver calls it for the cells of
/// one rank. Nothing here communicates, and no override may communicate or throw.
template <int dim>
class FieldOperator {
public:
  FieldOperator() = default;
  FieldOperator(const FieldOperator &) = delete;
  FieldOperator &operator=(const FieldOperator &) = delete;
  virtual ~FieldOperator() = default;

  /// Adds the product with a complete field, without condensing. `result` comes with its size.
  virtual void add_product(const NodalVector &field, NodalVector &result) const = 0;
  /// Adds the diagonals of the cells' matrices, without condensing. `diagonal` comes with its size.
  virtual void add_diagonal(NodalVector &diagonal) const = 0;

  /// The matrices of linear elements on a batch of cells, by row, column and lane. Rows and columns
  /// run over the vertices, with components interleaved. It must size `matrices`. A multigrid
  /// set-up calls it for each batch.
  virtual void linear_cell_matrices(std::size_t batch, std::vector<double> &matrices) const = 0;
};

/// The operator of -div(conductivity grad u) + reaction u. The reaction may be null. It keeps
/// references to its arguments, which must outlive it, and fit the mesh whenever it is applied. Not
/// collective.
template <int dim>
std::unique_ptr<FieldOperator<dim>> make_scalar_operator(const Discretization<dim> &discretization,
                                                         const PointVector &conductivity,
                                                         const PointVector *reaction);

/// The tangent of the stress at the points, in MPa, in one of two forms.
struct Stiffness {
  PointVector lambda; ///< Lame's first constant, if `entries` is empty
  PointVector mu;     ///< the shear modulus, if `entries` is empty
  /// The lower triangle in Mandel's notation, row by row.
  std::vector<PointVector> entries;
};

/// The operator of -div(stiffness : strain). `inverse_radius` is empty unless there is a hoop
/// strain. It keeps references, as make_scalar_operator() does. Not collective.
template <int dim>
std::unique_ptr<FieldOperator<dim>> make_elastic_operator(const Discretization<dim> &discretization,
                                                          const Stiffness &stiffness,
                                                          const PointVector &inverse_radius);

} // namespace Embrittle
