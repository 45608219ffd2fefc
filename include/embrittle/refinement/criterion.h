#pragma once

#include <embrittle/problems/problems.h>

namespace Embrittle {

/// A ball in which no cell may be larger than `cell_size`.
template <int dim>
struct RefinementZone {
  dealii::Point<dim> centre;
  double radius, cell_size;

  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/) {
    archive &centre &radius &cell_size;
  }
};

/// Says how large cells may be. Listed in "Mesh refinement/Criteria".
template <int dim>
class RefinementCriterion : public Plugin<Problems<dim>> {
public:
  explicit RefinementCriterion(const Problems<dim> &problems)
      : problems(problems), discretization(problems.discretization) {}

  /// Lowers each cell's entry of `sizes` to the size that it should have. A larger cell is split.
  /// Cells are merged if all criteria allow well over twice their size. Called on all ranks.
  virtual void limit_sizes(Occasion occasion, std::vector<double> &sizes) = 0;

  /// Whether the criterion can ask for a new mesh in every iteration, not only after the last.
  virtual bool follows_iterations() const { return false; }

  /// Where to refine ahead of need, given how the last iteration moved the phase field.
  virtual std::vector<RefinementZone<dim>> zones_ahead(const NodalVector & /*motion*/) const {
    return {};
  }

protected:
  /// The smallest and the largest value of a scalar field at a cell's nodes.
  std::pair<double, double> range_on_cell(const NodalVector &field, const std::size_t cell) const {
    const unsigned int *nodes = discretization.nodes().of_cell(cell);
    std::pair<double, double> range = {infinity, -infinity};
    for (unsigned int k = 0; k < discretization.per_cell; ++k)
      range = {std::min(range.first, field[nodes[k]]), std::max(range.second, field[nodes[k]])};
    return range;
  }

  const Problems<dim> &problems;
  const Discretization<dim> &discretization;
};

} // namespace Embrittle
