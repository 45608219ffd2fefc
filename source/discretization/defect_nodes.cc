#include "defect_nodes.h"

#include "cell_loops.h"
#include "geometry/cell_bounds.h"
#include "geometry/drawn_cracks.h"

namespace Embrittle {

using dealii::Point;

namespace {
template <int dim>
bool may_vary(const Expression &condition, const typename Discretization<dim>::Cell &cell) {
  if (condition.is_constant())
    return false;
  const Interval range = (*condition.bounds())(box_around<dim>(cell, 2 * dim, 0)).value;
  return range.contains(0) && !range.is_point();
}

template <int dim>
bool may_be_cracked(const Place<dim> &defects, const typename Discretization<dim>::Cell &cell) {
  return defects.cracks && defects.cracks->may_touch(cell->center(), 0.51 * cell->diameter());
}

/// A point of the box, or with `is_segment` of its diagonal from `a` to `b`, at which the condition
/// holds.
template <int dim>
std::optional<Point<dim>> find_witness(const Expression &condition, const Point<dim> &a,
                                       const Point<dim> &b, const bool is_segment) {
  const FormulaBounds &bounds = *condition.bounds();
  std::vector<std::array<Point<dim>, 2>> open = {{a, b}};
  for (unsigned int n = 0; !open.empty() && n < 300; ++n) {
    const auto [from, to] = open.back();
    open.pop_back();
    if (bounds(box_around(from, to)).value.is(0))
      continue;
    const Point<dim> middle = from + (to - from) / 2;
    const bool is_tiny = from.distance(to) < 1e-7 * a.distance(b);
    // An equality holds on a line that no sample hits.
    if (condition(middle) != 0 || (is_tiny && bounds.text.find("==") != std::string::npos))
      return middle;
    if (is_tiny)
      continue;
    Point<dim> first_end = middle, second_start = middle;
    unsigned int longest = 0;
    for (unsigned int d = 1; d < dim; ++d)
      longest = std::abs(to[d] - from[d]) > std::abs(to[longest] - from[longest]) ? d : longest;
    for (unsigned int d = 0; d < dim && !is_segment; ++d)
      if (d != longest) {
        first_end[d] = to[d];
        second_start[d] = from[d];
      }
    open.insert(open.end(), {{{second_start, to}}, {{from, first_end}}});
  }
  return std::nullopt;
}
} // namespace

template <int dim>
bool may_border_defects(const Place<dim> &defects, const typename Discretization<dim>::Cell &cell) {
  return may_vary<dim>(*defects.condition, cell) || may_be_cracked(defects, cell);
}

template <int dim>
std::set<std::size_t> mark_defects(const Discretization<dim> &discretization,
                                   const Place<dim> &defects, NodalVector &marks) {
  const Expression &condition = *defects.condition;
  const auto &positions = discretization.node_positions;
  for (std::size_t i = 0; i < marks.size(); ++i)
    marks[i] = condition(positions[i]) != 0 ? 1 : 0;
  const NodalVector is_inside = marks;

  std::set<std::size_t> cracks_met;
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    const auto &cell = discretization.cells[c];
    const bool varies = may_vary<dim>(condition, cell), is_cracked = may_be_cracked(defects, cell);
    if (!varies && !is_cracked)
      continue;
    const unsigned int *nodes = discretization.nodes().of_cell(c);
    bool has_some = false;
    for_each_node_pair(
        discretization, [&](const unsigned int k, const unsigned int l, unsigned int) {
          const Point<dim> &a = positions[nodes[k]], &b = positions[nodes[l]];
          const auto mark = [&](const double share) {
            marks[nodes[k]] = share < 0.5 + 1e-6 ? 1 : marks[nodes[k]];
            marks[nodes[l]] = share > 0.5 - 1e-6 ? 1 : marks[nodes[l]];
            has_some = true;
          };
          if (is_cracked)
            defects.cracks->cross(a, b, [&](const double share, const std::size_t crack) {
              mark(share);
              cracks_met.insert(crack);
            });
          if (is_inside[nodes[k]] + is_inside[nodes[l]] > 0)
            has_some = true;
          else if (const auto point = varies ? find_witness(condition, a, b, true) : std::nullopt)
            mark(a.distance(*point) / a.distance(b));
        });
    if (!varies || has_some)
      continue;

    const auto corners = cell->bounding_box().get_boundary_points();
    if (const auto speck = find_witness(condition, corners.first, corners.second, false);
        speck && cell->point_inside(*speck))
      marks[*std::min_element(nodes, nodes + discretization.per_cell, [&](auto i, auto j) {
        return speck->distance(positions[i]) < speck->distance(positions[j]);
      })] = 1;
  }
  return cracks_met;
}

template bool may_border_defects(const Place<2> &, const Discretization<2>::Cell &);
template bool may_border_defects(const Place<3> &, const Discretization<3>::Cell &);
template std::set<std::size_t> mark_defects(const Discretization<2> &, const Place<2> &,
                                            NodalVector &);
template std::set<std::size_t> mark_defects(const Discretization<3> &, const Place<3> &,
                                            NodalVector &);

} // namespace Embrittle
