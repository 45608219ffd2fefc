#include "abaqus_elements.h"

#include <boost/algorithm/string.hpp>

#include <regex>

namespace Embrittle {
namespace {
struct ElementFamily {
  std::regex name; ///< whose group is the number of nodes
  unsigned int dimension;
  const char *kinematics = "";
  unsigned int further_nodes = 0;
};

const Shape line_shape = {1, 2, {{0, 1}}, {}};
} // namespace

AbaqusElementType::AbaqusElementType(
    const AbaqusBlock &block, const std::map<std::string, const AbaqusBlock *> &user_elements) {
  static const std::vector<ElementFamily> families = {
      {std::regex("cpeg?(\\d)[a-z]*"), 2, "plane strain"},
      {std::regex("cps(\\d)[a-z]*"), 2, "plane stress"},
      {std::regex("(?:cg?|dc)ax(\\d)[a-z]*"), 2, "axisymmetric"},
      {std::regex("(?:dc2d|d?s|stri|(?:sf)?m3d)([34689])(?:[a-z]*5?|rsw?)"), 2},
      {std::regex("d?c3d(\\d\\d?)[a-z]*"), 3},
      {std::regex("(?:t[23]d|dc1d)([23])[a-z]*"), 1},
      {std::regex("(?:b[23]|sax|max)([12])[a-z]*"), 1, "", 1}};
  const std::string type = boost::to_lower_copy(block.require("type"));
  unsigned int dimension = 0;
  for (const ElementFamily &family : families)
    if (std::smatch match; std::regex_match(type, match, family.name)) {
      dimension = family.dimension;
      n_nodes = std::stoi(match[1]) + family.further_nodes;
      kinematics = family.kinematics;
    }
  if (const auto user = user_elements.find(type); user != user_elements.end()) {
    const AbaqusBlock &definition = *user->second;
    dimension = definition.head.integer(definition.require("coordinates"));
    n_nodes = definition.head.integer(definition.require("nodes"));
  } else if (dimension == 1) {
    shape = &line_shape;
  }
  for (unsigned int n_corners = 3; n_corners <= 8 && shape == nullptr; ++n_corners)
    if (const Shape *found = Shape::find(dimension, n_corners);
        found != nullptr && (n_nodes == n_corners || n_nodes == n_corners + found->edges.size() ||
                             (found->is_hypercube() && n_nodes == std::pow(3, dimension))))
      shape = found;
  if (shape == nullptr)
    block.head.fail("the element type '" + block.require("type") + "' is unknown. Use solid " +
                    "elements, such as CPE4, CPS6, CAX8R, C3D10 or C3D20, and remove the others.");
}

} // namespace Embrittle
