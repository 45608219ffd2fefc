#include "mirrored_mesh.h"

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

namespace Embrittle {

void name_faces_of_bar(dealii::Triangulation<2> &mesh, const double half_length) {
  constexpr double rounding = 1e-9;
  for (const auto &face : mesh.active_face_iterators())
    if (const dealii::Point<2> centre = face->center(); face->at_boundary()) {
      const double end = (centre[1] - half_length) / half_length;
      face->set_boundary_id(centre[0] < rounding * half_length ? 3
                            : std::abs(end) < 1 - rounding     ? 0
                                                               : (end < 0 ? 1 : 2));
    }
}

std::vector<double> grid_lines(const std::vector<double> &breaks, const double size) {
  std::vector<double> lines = {breaks.at(0)};
  for (const double end : breaks) {
    const double start = lines.back();
    const auto n = static_cast<unsigned int>(std::ceil((end - start) / size - 1e-9));
    for (unsigned int i = 1; i <= n; ++i)
      lines.push_back(i == n ? end : start + (end - start) * i / n);
  }
  return lines;
}

std::vector<double> graded_fractions(const unsigned int n, const double first) {
  std::vector<double> fractions;
  for (double lower = 1, upper = 100; upper - lower > 1e-12;) {
    const double ratio = (lower + upper) / 2;
    fractions = {0};
    for (unsigned int i = 0; i < n; ++i)
      fractions.push_back(fractions.back() + first * std::pow(ratio, i));
    (fractions.back() > 1 ? upper : lower) = ratio;
  }
  for (double &fraction : fractions)
    fraction /= fractions.back();
  return fractions;
}

void require_dimension(const Parameters &parameters, const std::vector<std::string> &allowed) {
  if (!is_among(parameters.choice("Dimension"), allowed))
    parameters.fail("Geometry/Model", "'" + parameters.choice("Geometry/Model") +
                                          "' needs Dimension = " + join(allowed, " or ") + ".");
}

void MirroredMesh::add_rectangle(const std::vector<double> &x, const std::vector<double> &y) {
  Grid &grid = blocks.emplace_back();
  for (const double column : x) {
    grid.emplace_back();
    for (const double row : y)
      grid.back().emplace_back(column, row);
  }
}

void MirroredMesh::create(dealii::Triangulation<2> &mesh, const std::vector<double> &halves,
                          const double y_offset, const double slit_end,
                          const double slit_start) const {
  const double tolerance = 1e-7 * blocks.at(0)[0][0].distance(blocks[0][0][1]);
  std::vector<Point> vertices;
  std::vector<double> sides; // of the slit; 0 away from it
  const auto vertex_at = [&](const Point &upper, const double half) {
    const Point position(upper[0], y_offset + half * upper[1]);
    const bool is_apart = upper[0] > slit_start + tolerance && upper[0] < slit_end - tolerance;
    const double side = upper[1] < tolerance && is_apart ? half : 0;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      if (sides[v] == side && vertices[v].distance_square(position) < tolerance * tolerance)
        return v;
    vertices.push_back(position);
    sides.push_back(side);
    return static_cast<unsigned int>(vertices.size() - 1);
  };

  std::vector<dealii::CellData<2>> cells;
  for (const double half : halves)
    for (const Grid &grid : blocks)
      for (std::size_t i = 0; i + 1 < grid.size(); ++i)
        for (std::size_t j = 0; j + 1 < grid[i].size(); ++j) {
          auto &corners = cells.emplace_back().vertices;
          for (unsigned int v = 0; v < 4; ++v)
            corners[v] = vertex_at(grid[i + v % 2][j + v / 2], half);
          if (dealii::GridTools::cell_measure<2>(vertices, corners) < 0)
            std::swap(corners[1], corners[2]);
        }
  dealii::GridTools::consistently_order_cells(cells);
  mesh.create_triangulation(vertices, cells, dealii::SubCellData());
}

std::vector<dealii::Triangulation<2>::face_iterator>
MirroredMesh::attach_circle(dealii::Triangulation<2> &mesh, const Point &centre,
                            const double radius, const dealii::types::manifold_id id) {
  std::vector<dealii::Triangulation<2>::face_iterator> faces;
  const auto is_on_circle = [&](const Point &point) {
    return std::abs(point.distance(centre) / radius - 1) < 1e-8;
  };
  for (const auto &face : mesh.active_face_iterators())
    if (face->at_boundary() && is_on_circle(face->vertex(0)) && is_on_circle(face->vertex(1))) {
      face->set_manifold_id(id);
      faces.emplace_back(face);
    }
  mesh.set_manifold(id, dealii::SphericalManifold<2>(centre));
  return faces;
}

} // namespace Embrittle
