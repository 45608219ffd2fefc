#pragma once

#include <deal.II/grid/tria.h>

namespace Embrittle {

/// Where the slits of a coarse mesh end: where two boundary faces meet that all but touch.
template <int dim>
class SlitTips {
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  explicit SlitTips(const dealii::Triangulation<dim> &mesh);

  bool is_empty() const { return fronts.empty(); }
  /// From the centre of a boundary face back along its slit to the tip; infinite on no slit.
  double distance(const Cell &cell, unsigned int face) const;

private:
  /// In 2D its two ends are one point.
  struct Front {
    dealii::Point<dim> start, end;
    dealii::Tensor<1, dim> normal;
  };
  std::vector<Front> fronts;
};

} // namespace Embrittle
