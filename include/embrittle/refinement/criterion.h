#pragma once

#include <embrittle/problems/problems.h>

namespace Embrittle {

/// A ball in which no cell may be larger than `cell_size`.
template <int dim>
struct RefinementZone {
  dealii::Point<dim> centre; ///< in mm; it may lie among another rank's cells
  double radius;             ///< in mm
  double cell_size;          ///< the longest edge, in mm

  /// For the library: lets Boost send it to other ranks.
  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/) {
    archive &centre &radius &cell_size;
  }
};

/// Says how large cells may be. Listed in "Mesh refinement/Criteria".
///
/// Its virtual functions are called on all ranks. limit_sizes() and zones_ahead() may communicate.
/// No override need call the base.
template <int dim>
class RefinementCriterion : public Plugin<Problems<dim>> {
public:
  /// A subclass is constructed on all ranks, on the coarse mesh, when nothing is solved yet.
  explicit RefinementCriterion(const Problems<dim> &problems)
      : problems(problems), discretization(problems.discretization) {}

  /// Lowers each cell's entry of `sizes` to the size that it should have: its longest edge, in mm.
  /// They come by Discretization::cells, as earlier criteria left them, or infinite. A larger cell
  /// is split. Cells are merged if all criteria allow well over twice their size. It may be called
  /// several times for one state.
  virtual void limit_sizes(Occasion occasion, std::vector<double> &sizes) = 0;

  /// Whether the criterion can ask for a new mesh in every iteration, not only after the last. Only
  /// then does it get Occasion::iteration, in cases with a phase field. It must be alike on all
  /// ranks.
  virtual bool follows_iterations() const { return false; }

  /// Where to refine ahead of need, given how the last iteration moved the phase field. It is asked
  /// of all criteria, once one has asked for a new mesh within a step. The zones of all ranks
  /// count.
  virtual std::vector<RefinementZone<dim>> zones_ahead(const NodalVector & /*motion*/) const {
    return {};
  }

  /// The size that it asks for at the tip of a crack, if that is below the usual one. The cells
  /// that are made ahead of a slow crack go down to it.
  virtual double size_at_tip() const { return infinity; }

protected:
  /// The smallest and the largest value of a scalar field at a cell's nodes. The field must be
  /// complete. Not collective.
  std::pair<double, double> range_on_cell(const NodalVector &field, const std::size_t cell) const {
    const unsigned int *nodes = discretization.nodes().of_cell(cell);
    std::pair<double, double> range = {infinity, -infinity};
    for (unsigned int k = 0; k < discretization.per_cell; ++k)
      range = {std::min(range.first, field[nodes[k]]), std::max(range.second, field[nodes[k]])};
    return range;
  }

  const Problems<dim> &problems;             ///< of the run
  const Discretization<dim> &discretization; ///< of the problems
};

} // namespace Embrittle
