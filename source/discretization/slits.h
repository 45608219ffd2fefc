#pragma once

#include <embrittle/discretization/places.h>

namespace Embrittle {

/// The slits of the specimen on the present mesh, and what their surroundings bring into them.
template <int dim>
class Slits {
public:
  explicit Slits(const Discretization<dim> &discretization);

  /// For each of the boundary faces, whether it is on a slit.
  std::vector<bool> faces() const;

  /// Each entry has marked the boundary faces that it covers. A slit that none of them covers is
  /// added to the last one that it opens to. Collective.
  void extend(std::vector<std::vector<bool>> &faces_by_entry);

  /// Whether extend() has left a slit without an entry.
  bool has_enclosed() const { return std::count(is_enclosed.begin(), is_enclosed.end(), true) > 0; }

  /// As flood_cracks(), and through the slits that extend() has left without an entry. Returns for
  /// each boundary face the label that has so reached its slit, or else 0. Collective.
  std::vector<double> flood(const NodalVector &phase_field, double threshold,
                            NodalVector &labels) const;

  /// For each of the boundary faces, the number of its slit.
  std::vector<std::optional<unsigned int>> slit_of_face;

private:
  const Discretization<dim> &discretization;
  std::size_t n_slits = 0;
  std::vector<bool> is_enclosed; ///< by slit

  /// For each slit, the largest value at its nodes. Collective.
  std::vector<double> largest_at_nodes(const NodalVector &values) const;
};

} // namespace Embrittle
