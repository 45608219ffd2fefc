#include "extrusion.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

namespace Embrittle {

void extrude(const dealii::Triangulation<2> &plane, const std::vector<double> &levels,
             const dealii::types::boundary_id first_id, const dealii::types::boundary_id last_id,
             dealii::Triangulation<3> &mesh,
             const std::function<dealii::Point<3>(const dealii::Point<3> &)> &move) {
  dealii::Triangulation<3> layers;
  dealii::GridGenerator::extrude_triangulation(plane, levels, layers);
  const double rounding = 1e-9 * (levels.back() - levels.front());
  for (const auto &face : layers.active_face_iterators())
    if (const double z = face->center()[2];
        face->at_boundary() && (z < levels.front() + rounding || z > levels.back() - rounding))
      face->set_boundary_id(z < levels.front() + rounding ? first_id : last_id);
  if (move)
    dealii::GridTools::transform(move, layers);
  mesh.copy_triangulation(layers);
}

std::vector<double> widening_lines(const double start, const double end, const double first,
                                   const double largest) {
  std::vector<double> lines = {0};
  for (double gap = first; lines.size() == 1 || lines.back() + gap / 2 < end - start;
       gap = std::min(1.6 * gap, std::max(largest, first)))
    lines.push_back(lines.back() + gap);
  const double stretch = (end - start) / lines.back();
  for (double &line : lines)
    line = start + stretch * line;
  lines.back() = end;
  return lines;
}

} // namespace Embrittle
