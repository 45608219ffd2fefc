#pragma once

#include "slit_tips.h"

namespace Embrittle {

/// The boundary faces of the coarse mesh that make up its slits. They start at a tip, and each has
/// another face or its own image just across from it.
template <int dim>
class SlitFaces {
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  SlitFaces(const Specimen<dim> &specimen, const SlitTips<dim> &tips);

  /// The number of the slit that has a boundary face of any level.
  std::optional<unsigned int> slit_of(Cell cell, unsigned int face) const;
  /// Whether that face lies in a plane of symmetry, which is the slit's other side.
  bool faces_its_image(const Cell &cell, const unsigned int face) const {
    return specimen.symmetry_plane_at(cell, face) != nullptr;
  }

  std::vector<double> sizes; ///< of each slit: how far its faces reach from a tip, in mm

private:
  const Specimen<dim> &specimen;
  std::map<std::pair<int, unsigned int>, unsigned int> slit_by_face;
};

} // namespace Embrittle
