#include "slit_faces.h"

namespace Embrittle {

template <int dim>
struct CoarseFace {
  typename SlitFaces<dim>::Cell cell;
  unsigned int number;
  dealii::Point<dim> centre;
  dealii::Tensor<1, dim> normal;
  double diameter;

  /// Whether the ray along the normal meets the other face head on, within the `widest` gap.
  bool looks_at(const CoarseFace &other, const double widest) const {
    const double alignment = normal * other.normal;
    if (alignment > -SlitTips<dim>::least_alignment)
      return false;
    const double gap = (other.centre - centre) * other.normal / alignment;
    // The chords of a curved slit may cross, but the far side of a thin wall is further behind.
    return gap < widest && gap > 0.5 * (cell->center() - centre) * normal &&
           other.centre.distance(centre + gap * normal) < 0.6 * other.diameter;
  }
};

template <int dim>
SlitFaces<dim>::SlitFaces(const Specimen<dim> &specimen, const SlitTips<dim> &tips)
    : specimen(specimen) {
  std::vector<CoarseFace<dim>> faces;
  std::map<unsigned int, std::vector<std::size_t>> faces_at_vertex;
  for (const Cell &cell : specimen.mesh.cell_iterators_on_level(0))
    for (const unsigned int f : cell->face_indices())
      if (const auto face = cell->face(f); face->at_boundary()) {
        for (const unsigned int v : face->vertex_indices())
          faces_at_vertex[face->vertex_index(v)].push_back(faces.size());
        faces.push_back({cell, f, face->center(), outward_normal<dim>(cell, f), face->diameter()});
      }

  const auto is_flank = [&](const CoarseFace<dim> &face) {
    if (const auto *plane = specimen.symmetry_plane_at(face.cell, face.number))
      return plane->place.condition ||
             plane->place.ids.count(face.cell->face(face.number)->boundary_id()) == 0;
    const double widest = SlitTips<dim>::widest_opening * tips.distance(face.centre);
    return std::any_of(faces.begin(), faces.end(),
                       [&](const CoarseFace<dim> &other) { return face.looks_at(other, widest); });
  };

  std::vector<bool> is_seen(faces.size());
  for (std::size_t seed = 0; seed < faces.size(); ++seed) {
    // A face that starts at a tip has its centre within its own size of it.
    if (is_seen[seed] || tips.distance(faces[seed].cell, faces[seed].number) > faces[seed].diameter)
      continue;
    double size = 0;
    for (std::vector open{seed}; !open.empty();) {
      const std::size_t next = open.back();
      open.pop_back();
      if (is_seen[next])
        continue;
      is_seen[next] = true;
      if (!is_flank(faces[next]))
        continue;
      slit_by_face[{faces[next].cell->index(), faces[next].number}] = sizes.size();
      const auto face = faces[next].cell->face(faces[next].number);
      for (const unsigned int v : face->vertex_indices()) {
        size = std::max(size, std::min(tips.distance(face->vertex(v)), specimen.longest_extent()));
        const std::vector<std::size_t> &around = faces_at_vertex[face->vertex_index(v)];
        open.insert(open.end(), around.begin(), around.end());
      }
      size = std::max(size, face->diameter() / 2);
    }
    if (size > 0)
      sizes.push_back(size);
  }
}

template <int dim>
std::optional<unsigned int> SlitFaces<dim>::slit_of(Cell cell, const unsigned int face) const {
  const auto own = cell->face(face);
  while (cell->level() > 0)
    cell = cell->parent();
  const auto found = slit_by_face.find({cell->index(), face});
  if (found == slit_by_face.end() || specimen.is_mirror(own->boundary_id(), own->center()))
    return std::nullopt;
  return found->second;
}

template class SlitFaces<2>;
template class SlitFaces<3>;

} // namespace Embrittle
