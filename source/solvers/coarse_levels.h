#pragma once

#include "vertex_matrix.h"

namespace Embrittle {

/// The levels that Trilinos ML builds below a matrix. Nothing else in the program knows Trilinos.
class CoarseLevels {
public:
  /// `arms` are the positions of the vertices from the middle of the body. The steps estimate
  /// the largest eigenvalue of each level. Collective.
  template <int dim>
  CoarseLevels(const VertexMatrix &matrix, const NodeSpace &vertices, unsigned int n_components,
               const std::vector<dealii::Tensor<1, dim>> &arms, int n_lanczos_steps);
  CoarseLevels(const CoarseLevels &) = delete;
  CoarseLevels &operator=(const CoarseLevels &) = delete;
  ~CoarseLevels();

  /// Adds one cycle on a condensed defect to the owned entries of `correction`. It does not smooth
  /// on the matrix itself. Collective.
  void add_correction(const NodalVector &defect, NodalVector &correction) const;

  bool is_exact = false;          ///< the matrix is small enough to be solved directly
  double largest_eigenvalue = 0;  ///< of the matrix over its diagonal, from below; unless exact
  unsigned int coarsest_size = 0; ///< in unknowns

private:
  struct Trilinos;

  std::vector<unsigned int> entry_of_row; ///< hanging vertices have no rows
  std::unique_ptr<Trilinos> trilinos;

  void fill_matrix(const VertexMatrix &matrix, const NodeSpace &vertices,
                   unsigned int n_components);
};

} // namespace Embrittle
