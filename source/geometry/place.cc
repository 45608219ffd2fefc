#include <embrittle/geometry/place.h>

namespace Embrittle {
using namespace dealii;

template <int dim>
double cell_size(const typename Triangulation<dim>::cell_iterator &cell) {
  std::array<Point<dim>, 1U << dim> corners;
  double longest = 0;
  for (unsigned int v = 0; v < corners.size(); ++v) {
    corners[v] = cell->vertex(v);
    for (unsigned int bit = 1; bit <= v; bit *= 2)
      if ((v & bit) != 0)
        longest = std::max(longest, corners[v].distance_square(corners[v - bit]));
  }
  return std::sqrt(longest);
}

template <int dim>
Point<dim> point_in_cell(const typename Triangulation<dim>::cell_iterator &cell,
                         const Point<dim> &unit) {
  std::array<Point<dim>, 1U << dim> corners;
  for (unsigned int v = 0; v < corners.size(); ++v)
    corners[v] = cell->vertex(v);
  // In this form a coordinate that all corners share comes out exactly.
  for (unsigned int d = 0, n = corners.size() / 2; d < dim; ++d, n /= 2)
    for (std::size_t v = 0; v < n; ++v)
      corners[v] = corners[2 * v] + unit[d] * (corners[2 * v + 1] - corners[2 * v]);
  return corners[0];
}

template <int dim>
std::vector<Point<dim>> unit_lattice(const unsigned int points_per_edge, const double margin) {
  std::vector<Point<dim>> lattice(Utilities::fixed_power<dim>(points_per_edge));
  for (unsigned int i = 0; i < lattice.size(); ++i)
    for (unsigned int d = 0, rest = i; d < dim; ++d, rest /= points_per_edge)
      lattice[i][d] = margin + (1 - 2 * margin) * (rest % points_per_edge) / (points_per_edge - 1);
  return lattice;
}

template <int dim>
bool ConditionOnMesh<dim>::holds_at_centre(const Cell &cell, const unsigned int part) const {
  return condition(part == whole_cell ? cell->center() : cell->face(part)->center()) != 0;
}

template <int dim>
auto ConditionOnMesh<dim>::judge(const Cell &cell, const unsigned int part) -> Verdict {
  const std::array<int, 3> key = {cell->level(), cell->index(), static_cast<int>(part)};
  if (const auto known = verdicts.find(key); known != verdicts.end())
    return known->second;

  Verdict verdict = cell->level() > 0 ? judge(cell->parent(), part) : Verdict::mixed;
  if (verdict == Verdict::mixed) {
    const bool at_centre = holds_at_centre(cell, part);
    static const auto samples = unit_lattice<dim>(dim == 2 ? 8 : 4, dim == 2 ? 0.05 : 0.1);
    const auto differs = [&](Point<dim> unit) {
      if (part != whole_cell)
        unit[part / 2] = part % 2;
      return (condition(point_in_cell<dim>(cell, unit)) != 0) != at_centre;
    };
    if (cell_size<dim>(cell) <= resolution || std::none_of(samples.begin(), samples.end(), differs))
      verdict = at_centre ? Verdict::inside : Verdict::outside;
  }
  return verdicts[key] = verdict;
}

template <int dim>
bool ConditionOnMesh<dim>::contains(const Cell &cell, const unsigned int part) {
  const Verdict verdict = judge(cell, part);
  return verdict == Verdict::mixed ? holds_at_centre(cell, part) : verdict == Verdict::inside;
}

template class ConditionOnMesh<2>;
template class ConditionOnMesh<3>;
template double cell_size<2>(const Triangulation<2>::cell_iterator &);
template double cell_size<3>(const Triangulation<3>::cell_iterator &);
template Point<2> point_in_cell<2>(const Triangulation<2>::cell_iterator &, const Point<2> &);
template Point<3> point_in_cell<3>(const Triangulation<3>::cell_iterator &, const Point<3> &);
template std::vector<Point<2>> unit_lattice<2>(unsigned int, double);
template std::vector<Point<3>> unit_lattice<3>(unsigned int, double);
} // namespace Embrittle
