#pragma once

#include <embrittle/geometry/specimen.h>

namespace Embrittle {

/// Of a boundary face, as its vertices span it.
template <int dim>
dealii::Tensor<1, dim>
outward_normal(const typename dealii::Triangulation<dim>::cell_iterator &cell, unsigned int number);

/// Where the slits of a coarse mesh end: where two boundary faces meet that all but touch, or
/// where a face meets its image in a plane of symmetry.
template <int dim>
class SlitTips {
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// Two faces that meet at under 18 degrees make a slit: the cosine, and about the tangent.
  static constexpr double least_alignment = 0.95, widest_opening = 0.35;

  explicit SlitTips(const Specimen<dim> &specimen);

  bool is_empty() const { return fronts.empty() && axes_of_drawn_edges.empty(); }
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
  /// Of the planes of symmetry that a condition ends within a coarse face. That edge moves as the
  /// mesh is refined, so all of the plane's free faces count as being at the tip.
  std::set<unsigned int> axes_of_drawn_edges;

  void look_for_drawn_edge(const Cell &cell, unsigned int face);

  /// In straight pieces, if its `manifold` bends it.
  void add_front(const Front &front, dealii::types::manifold_id manifold);
};

} // namespace Embrittle
