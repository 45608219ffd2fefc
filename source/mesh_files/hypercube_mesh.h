#pragma once

#include <embrittle/mesh_files/coarse_parts.h>

#include "imported_mesh.h"

#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

namespace Embrittle {

/// Quadrilaterals or hexahedra that p4est takes: right-handed, with edges that agree in direction.
template <int dim>
struct HypercubeMesh {
  using Names = ImportedMesh::Names;
  using Corners = std::array<unsigned int, 1U << dim>;

  std::vector<dealii::Point<dim>> vertices;
  std::vector<Corners> cells; ///< in lexicographic order
  /// How far the middle of a curved edge is from its chord, by its edge_key().
  std::map<std::array<unsigned int, 2>, dealii::Tensor<1, dim>> bulges;

  /// Each cell and named face has the number of its combination of names.
  std::vector<Names> name_combinations = {{}};
  std::vector<unsigned int> cell_names;
  std::map<std::set<unsigned int>, unsigned int> face_names;
  std::map<std::string, std::vector<dealii::Point<dim>>> points;
  Names empty_sets;
  std::map<std::string, CoarseParts<dim>> parts; ///< of the names that have `points`
  std::map<std::string, std::string> caveats;

  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/) {
    archive &vertices &cells &bulges &name_combinations &cell_names &face_names &points &empty_sets
        &parts &caveats;
  }
};

/// Merges elements that are listed twice, opens out collapsed ones, and throws InputError if one is
/// inverted, or if the mesh is not of this dimension. `file` is for messages.
template <int dim>
void clean_and_check(ImportedMesh &mesh, const std::string &file);

/// Splits every element at its middle, unless all are quadrilaterals or hexahedra that p4est takes.
template <int dim>
HypercubeMesh<dim> make_hypercubes(const ImportedMesh &mesh);

} // namespace Embrittle
