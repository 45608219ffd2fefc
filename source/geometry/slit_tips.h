#pragma once

#include <embrittle/geometry/specimen.h>

namespace Embrittle {

/// Where the slits of a coarse mesh end: where two boundary faces meet that all but touch, or
/// where a face meets its image in a plane of symmetry.
template <int dim>
class SlitTips {
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  explicit SlitTips(const Specimen<dim> &specimen);

  bool is_empty() const { return fronts.empty(); }
  /// From the centre of a boundary face back along its slit to the tip; infinite on no slit.
  double distance(const Cell &cell, unsigned int face) const;
  /// To the nearest tip.
  double distance(const dealii::Point<dim> &point) const;

private:
  /// In 2D its two ends are one point.
  struct Front {
    dealii::Point<dim> start, end;
    dealii::Tensor<1, dim> normal;
  };
  const Specimen<dim> &specimen;
  std::vector<Front> fronts;

  /// In straight pieces, if its `manifold` bends it.
  void add_front(const Front &front, dealii::types::manifold_id manifold);
};

} // namespace Embrittle
