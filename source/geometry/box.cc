#include "box.h"

#include "mirrored_mesh.h"

#include <deal.II/grid/tria_description.h>

namespace Embrittle {
using namespace dealii;

namespace {
const std::array<const char *, 3> extent_names = {"/Width", "/Height", "/Thickness"};

/// The size near `target` that halving brings to exactly `crack_cell_size`, so that cells along a
/// crack are no smaller than they need to be.
double coarse_cell_size(const double target, const double crack_cell_size) {
  if (crack_cell_size >= target)
    return target;
  return crack_cell_size * std::exp2(std::round(std::log2(target / crack_cell_size)));
}

} // namespace

template <int dim>
void Box<dim>::declare_extent(Parameters &parameters, const std::string &section) {
  const std::array<const char *, 3> descriptions = {"The extent along x.", "The extent along y.",
                                                    "The extent along z, in 3d."};
  for (unsigned int d = 0; d < 3; ++d)
    parameters.declare_number(section + extent_names[d], "1", "mm", Range::positive(),
                              descriptions[d]);
}

template <int dim>
Box<dim>::Box(const Parameters &parameters, const std::string &section) {
  for (unsigned int d = 0; d < dim; ++d)
    extent[d] = d == 2 && parameters.number_if_set("Geometry/Thickness")
                    ? *parameters.number_if_set("Geometry/Thickness")
                    : parameters.number(section + extent_names[d]);
}

template <int dim>
MeshNames<dim> Box<dim>::create_mesh(Triangulation<dim> &mesh, const double crack_cell_size) const {
  const bool has_slit = slit_length > 0;
  std::array<std::vector<double>, dim> breaks;
  double longest = 0;
  double shortest = infinity;
  for (unsigned int d = 0; d < dim; ++d) {
    breaks[d] = {extent[d]};
    if (has_slit && d < 2)
      breaks[d] = {d == 0 ? slit_length : extent[1] / 2, extent[d]};
    longest = std::max(longest, extent[d]);
    shortest = std::min({shortest, breaks[d][0], std::max(extent[d] - breaks[d][0], breaks[d][0])});
  }
  // Cells are near to square, unless the block is so slender that they would be too many.
  const double target = dim == 2 ? std::clamp(shortest, longest / 256, longest / 8)
                                 : std::clamp(shortest, longest / 32, longest / 4);

  std::array<std::vector<double>, dim> lines;
  unsigned int n_cells = 1;
  for (unsigned int d = 0; d < dim; ++d) {
    breaks[d].insert(breaks[d].begin(), 0);
    lines[d] = grid_lines(breaks[d], coarse_cell_size(target, crack_cell_size));
    n_cells *= lines[d].size() - 1;
  }

  std::vector<Point<dim>> vertices;
  std::map<std::array<unsigned int, 4>, unsigned int> vertex_numbers;
  std::vector<CellData<dim>> cells(n_cells);
  for (unsigned int c = 0; c < n_cells; ++c)
    for (const unsigned int v : GeometryInfo<dim>::vertex_indices()) {
      std::array<unsigned int, 4> key{};
      Point<dim> position;
      for (unsigned int d = 0, rest = c; d < dim; rest /= lines[d].size() - 1, ++d) {
        key[d] = rest % (lines[d].size() - 1) + ((v >> d) & 1U);
        position[d] = lines[d][key[d]];
      }
      const bool is_on_slit = position[0] < slit_length && position[1] == extent[1] / 2;
      key[3] = is_on_slit ? (v & 2U) : 0; // each face of the slit has vertices of its own
      const auto [entry, is_new] = vertex_numbers.emplace(key, vertices.size());
      if (is_new)
        vertices.push_back(position);
      cells[c].vertices[v] = entry->second;
    }
  mesh.create_triangulation(vertices, cells, SubCellData());

  const types::boundary_id slit_id = 6;
  for (const auto &cell : mesh.cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f)) {
        const bool is_slit = std::abs(cell->face(f)->center()[f / 2] / extent[f / 2] - 0.5) < 0.25;
        cell->face(f)->set_boundary_id(is_slit ? slit_id : f);
      }

  MeshNames<dim> names;
  const std::array<const char *, 6> sides = {"left", "right", "bottom", "top", "back", "front"};
  for (types::boundary_id f = 0; f < 2 * dim; ++f)
    names.boundaries[sides[f]] = {f};
  if (has_slit)
    names.boundaries["crack"] = {slit_id};
  return names;
}

template class Box<2>;
template class Box<3>;

EMBRITTLE_REGISTER_TEMPLATE(Geometry, Box, "box",
                            "a block with a corner at the origin, and the boundaries left, right, "
                            "bottom and top, in 3d also back and front.")
} // namespace Embrittle
