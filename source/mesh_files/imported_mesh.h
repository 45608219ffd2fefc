#pragma once

#include <deal.II/base/point.h>

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace Embrittle {

/// A kind of element. Corners, edges and faces are in the order of Abaqus; Gmsh shares the
/// corners'.
struct Shape {
  unsigned int dimension, n_corners;
  std::vector<std::array<unsigned int, 2>> edges;
  std::vector<std::vector<unsigned int>> faces; ///< in 2D, the edges

  /// Null if there is no such shape, as for a pyramid.
  static const Shape *find(unsigned int dimension, unsigned int n_corners);
  bool is_hypercube() const { return n_corners == 1U << dimension; }
};

/// The two ends in rising order, by which an edge is looked up.
inline std::array<unsigned int, 2> edge_key(const unsigned int a, const unsigned int b) {
  return {std::min(a, b), std::max(a, b)};
}

/// A mesh as a file gives it, in the file's unit of length.
struct ImportedMesh {
  using NodeSet = std::set<unsigned int>;
  using Names = std::set<std::string>;

  struct Element {
    const Shape *shape;
    std::vector<unsigned int> corners;
    std::string label; ///< for messages
    Names regions;
  };

  std::vector<dealii::Point<3>> nodes;
  std::vector<Element> elements; ///< of the highest dimension only
  /// The middle node of second-order edges, by their edge_key().
  std::map<std::array<unsigned int, 2>, unsigned int> middle_nodes;
  std::map<NodeSet, Names> face_names; ///< by the corners of the face
  std::map<std::string, NodeSet> node_sets;
  Names empty_sets;
  /// For a node set that comes with its edges, if with none: only these join its nodes.
  std::map<std::string, std::set<NodeSet>> set_edges;

  /// What to say of a name if a case uses it, as a sentence that lacks only that name at its start.
  std::map<std::string, std::string> caveats;
  std::vector<std::string> warnings, notes;
  std::vector<std::string> unmatched_ties; ///< that are not joined; each names its line
  Names kinematics; ///< that the types of the elements imply, as choices of Dimension
};

/// These throw InputError, with a message that starts with the place in the file.
/// @{
ImportedMesh read_abaqus_mesh(const std::filesystem::path &file);
/// Reads a .msh file, or meshes a .geo file in the given dimension.
ImportedMesh read_gmsh_mesh(const std::filesystem::path &file, unsigned int dimension);
/// @}

} // namespace Embrittle
