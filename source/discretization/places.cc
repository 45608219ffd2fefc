#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>

#include "cell_loops.h"
#include "cut_cells.h"
#include "defect_nodes.h"
#include "geometry/drawn_cracks.h"
#include "geometry/slit_tips.h"
#include "local_formulas.h"
#include "marked_nodes.h"

namespace Embrittle {
using namespace dealii;

namespace {
template <int dim>
Point<dim> unit_coordinates(const Discretization<dim> &discretization, const std::size_t cell,
                            const Point<dim> &point) {
  Point<dim> unit = discretization.cells[cell]->real_to_unit_cell_affine_approximation(point);
  for (unsigned int iteration = 0; iteration < 20; ++iteration) {
    const auto values = discretization.shape_values(unit);
    const auto gradients = discretization.shape_gradients(unit);
    Tensor<1, dim> miss = point;
    Tensor<2, dim> jacobian;
    for (unsigned int k = 0; k < discretization.per_cell; ++k) {
      const Tensor<1, dim> x =
          discretization.node_positions[discretization.nodes().of_cell(cell)[k]];
      miss -= values[k] * x;
      jacobian += outer_product(x, gradients[k]);
    }
    if (miss.norm() < 1e-9 * discretization.cell_sizes[cell])
      return unit;
    if (!(determinant(jacobian) > 0))
      break;
    unit += invert(jacobian) * miss;
  }
  unit[0] = infinity;
  return unit;
}

template <int dim>
void require_cracks_in_body(const Discretization<dim> &discretization, const Place<dim> &defects) {
  NodalVector marks(discretization.nodes().n_local);
  const std::set<std::size_t> met = mark_defects(discretization, defects, marks);
  for (std::size_t crack = 0; crack < defects.cracks->entries.size(); ++crack)
    if (!Utilities::MPI::logical_or(met.count(crack) > 0, discretization.communicator))
      throw InputError(std::string(defects.cracks->path) + ": '" + defects.cracks->entries[crack] +
                       "' is outside the specimen, or too short for its cells. Give its points in "
                       "mm, and a Length scale well below its length.");
}

/// Where cells of two sizes meet, the middle of a large edge has two nodes, and the one of the
/// small cells hangs. A place that has only the small cells needs the other too. Collective.
void complete_marks(const NodeSpace &nodes, NodalVector &marks) {
  for (const unsigned int node : nodes.hanging_nodes)
    for (const auto &[master, weight] : nodes.masters(node))
      if (marks[node] != 0 && std::abs(weight - 1) < 1e-9)
        marks[master] = 1;
  nodes.share_maximum(marks, 1);
}

/// A formula that jumps on a face of a cell must be asked on the cell's side of it.
template <int dim>
Point<dim> just_inside(const Discretization<dim> &discretization, const std::size_t cell,
                       const unsigned int k) {
  const unsigned int *nodes = discretization.nodes().of_cell(cell);
  const Point<dim> &node = discretization.node_positions[nodes[k]];
  return node +
         1e-7 * (discretization.node_positions[nodes[discretization.per_cell - 1 - k]] - node);
}
} // namespace

template <int dim>
std::optional<CellPoint<dim>> locate(const Discretization<dim> &discretization,
                                     const Point<dim> &point, const std::string &path) {
  double shortest = std::numeric_limits<double>::max();
  CellPoint<dim> best{};
  for (std::size_t c = 0; c < discretization.n_cells() && shortest > 0; ++c) {
    const Point<dim> &corner = discretization.node_positions[discretization.nodes().of_cell(c)[0]];
    if (point.distance(corner) > dim * discretization.cell_sizes[c])
      continue;
    const Point<dim> unit = unit_coordinates(discretization, c, point);
    if (const double distance = GeometryInfo<dim>::distance_to_unit_cell(unit);
        distance < shortest) {
      shortest = distance;
      best = {c, discretization.shape_values(GeometryInfo<dim>::project_to_unit_cell(unit))};
    }
  }
  const auto [is_here, distance] = has_minimum(shortest, discretization.communicator);
  // A point on a curved boundary may lie a little outside the cells that approximate it.
  if (distance > 0.05)
    throw InputError(path + ": the point " + format_point(point) +
                     " is outside the specimen. Give a point of it, in mm.");
  return is_here ? std::optional(best) : std::nullopt;
}

template <int dim>
std::vector<bool> cells_in(const Discretization<dim> &discretization, const Place<dim> &region) {
  const RegionsByCell<dim> regions = regions_by_cell(discretization, {&region});
  std::vector<bool> inside;
  for (const auto &membership : regions.cells)
    inside.push_back(membership.last == 0);
  return inside;
}

template <int dim>
std::vector<bool> faces_in(const Discretization<dim> &discretization, const Place<dim> &place) {
  const auto &faces = discretization.boundary_faces;
  std::vector<bool> inside(faces.size());
  if (place.kind != Place<dim>::Kind::boundary)
    return inside;
  if (place.condition)
    share_errors(discretization.communicator, [&] {
      ConditionOnMesh<dim> condition(*place.condition, discretization.specimen.feature_size());
      for (std::size_t f = 0; f < faces.size(); ++f)
        inside[f] = condition.contains(discretization.cells[faces[f].cell], faces[f].number);
    });
  else
    for (std::size_t f = 0; f < faces.size(); ++f) {
      const auto face = discretization.cells[faces[f].cell]->face(faces[f].number);
      inside[f] = place.tips
                      ? place.tips->distance(discretization.cells[faces[f].cell], faces[f].number) <
                            std::max(place.stretch, discretization.cell_sizes[faces[f].cell])
                  : place.is_everywhere
                      ? !discretization.specimen.is_mirror(face->boundary_id(), face->center())
                      : place.ids.count(face->boundary_id()) > 0;
    }
  return inside;
}

template <int dim>
NodalVector nodes_on(const Discretization<dim> &discretization, const std::vector<bool> &faces) {
  NodalVector marks(discretization.nodes().n_local);
  for_each_face_node(discretization, faces,
                     [&](std::size_t /*face*/, const std::size_t node) { marks[node] = 1; });
  complete_marks(discretization.nodes(), marks);
  return marks;
}

template <int dim>
NodalVector nodes_in(const Discretization<dim> &discretization, const Place<dim> &place) {
  using Kind = typename Place<dim>::Kind;
  if (place.kind == Kind::boundary || place.parts) {
    NodalVector marks = nodes_on(discretization, faces_in(discretization, place));
    if (place.parts)
      mark_coarse_parts(discretization, *place.parts, marks);
    return marks;
  }

  const NodeSpace &nodes = discretization.nodes();
  NodalVector marks(nodes.n_local);
  if (place.kind == Kind::region) {
    const std::vector<bool> inside = cells_in(discretization, place);
    for (std::size_t c = 0; c < inside.size(); ++c)
      for (unsigned int k = 0; inside[c] && k < nodes.per_cell; ++k)
        marks[nodes.of_cell(c)[k]] = 1;
  } else if (place.kind == Kind::defects) {
    share_errors(discretization.communicator, [&] { mark_defects(discretization, place, marks); });
  }
  for (const Point<dim> &point : place.points)
    mark_nearest_node(discretization, point, marks);
  complete_marks(nodes, marks);
  return marks;
}

template <int dim>
void require_not_empty(const Discretization<dim> &discretization, const Place<dim> &place) {
  for (const Point<dim> &point : place.parts ? place.parts->loose_points : place.points)
    locate(discretization, point, place.parameter);
  if (place.cracks)
    require_cracks_in_body(discretization, place);
  const NodalVector marks = nodes_in(discretization, place);
  if (discretization.nodes().dot(marks, marks, 1) > 0)
    return;
  const bool is_axis = discretization.specimen.kinematics == Kinematics::axisymmetric &&
                       place.kind == Place<dim>::Kind::boundary;
  throw InputError(place.parameter + ": '" + place.name + "' is empty: no part of the mesh is in " +
                   "it. Check its " + (place.condition ? "condition" : "definition") +
                   (is_axis ? ". The axis is no boundary, and is held without an entry."
                    : place.kind == Place<dim>::Kind::region && place.condition
                        ? ". A layer too thin for the cells needs a mesh file that has it."
                        : "."));
}

template <int dim>
std::vector<const Expression *> formulas_by_cell(const Discretization<dim> &discretization,
                                                 const std::vector<PlacedValue<dim>> &values) {
  std::vector<const Expression *> formulas(discretization.n_cells());
  if (values.size() == 1 && values[0].place.is_everywhere)
    return std::vector(formulas.size(), &values[0].value);
  const RegionsByCell<dim> regions = regions_by_cell(discretization, regions_of(values));
  for (std::size_t c = 0; c < formulas.size(); ++c)
    formulas[c] = regions.cells[c].last < 0 ? nullptr : &values[regions.cells[c].last].value;
  if (Utilities::MPI::logical_or(std::count(formulas.begin(), formulas.end(), nullptr) > 0,
                                 discretization.communicator))
    throw InputError(values.at(0).place.parameter + ": some cells are in none of the regions " +
                     "listed. Put a value for the rest first, as in '2.7; weld: 1.8'.");
  return formulas;
}

namespace {
template <int dim>
PointVector evaluate_at_points(const Discretization<dim> &discretization,
                               const std::vector<PlacedValue<dim>> &values,
                               const typename VaryingInput<dim>::Use use, const double time,
                               const bool at_start) {
  if (values.empty())
    throw std::logic_error("A list of values by region is empty. Use required_by_region().");
  if (values.back().place.is_everywhere && values.back().value.is_constant())
    return PointVector(discretization.n_points(), values.back().value.at_time(0)); // NOLINT
  const auto formulas = formulas_by_cell(discretization, values);
  PointVector result(discretization.n_points());
  const CutCells<dim> cut(discretization, {&values}, use, time);
  LocalFormulas<dim> local(discretization, Layout::points, at_start);
  local.prepare(values);
  share_errors(discretization.communicator, [&] {
    for (std::size_t p = 0; p < result.size(); ++p)
      result[p] = local(*formulas[discretization.cell_of_point(p)], p, time);
    for (const auto &cell : cut.cells) {
      const auto cell_mean = [&](const PointVector &field) {
        double sum = 0;
        for (unsigned int q = 0; q < discretization.per_cell; ++q)
          sum += field[discretization.point_index(cell.first, q)];
        return sum / discretization.per_cell;
      };
      const double mean = cut.mean(*cell.second, [&](const Point<dim> &point) {
        return local.evaluate(cut.formula_at(values, cell.first, point), point, time, cell_mean);
      });
      for (unsigned int q = 0; q < discretization.per_cell; ++q)
        result[discretization.point_index(cell.first, q)] = mean;
    }
  });
  discretization.fill_last_batch(result);
  return result;
}
} // namespace

template <int dim>
PointVector values_at_points(const Discretization<dim> &discretization,
                             const std::vector<PlacedValue<dim>> &values, const double time) {
  return values_at_points(discretization, values, VaryingInput<dim>::Use::amount, time);
}

template <int dim>
PointVector values_at_points(const Discretization<dim> &discretization,
                             const std::vector<PlacedValue<dim>> &values,
                             const typename VaryingInput<dim>::Use use, const double time) {
  return evaluate_at_points(discretization, values, use, time, false);
}

template <int dim>
PointVector initial_values_at_points(const Discretization<dim> &discretization,
                                     const std::vector<PlacedValue<dim>> &values) {
  return evaluate_at_points(discretization, values, VaryingInput<dim>::Use::amount, 0, true);
}

template <int dim>
CellNodeVector values_at_cell_nodes(const Discretization<dim> &discretization,
                                    const std::vector<PlacedValue<dim>> &values,
                                    const typename VaryingInput<dim>::Use use, const double time) {
  const auto formulas = formulas_by_cell(discretization, values);
  if (use_fields(values))
    throw std::logic_error(values.back().place.parameter +
                           " uses a field, which only values_at_points() can give it.");
  const CutCells<dim> cut(discretization, {&values}, use, time);
  CellNodeVector result;
  share_errors(discretization.communicator, [&] {
    for (std::size_t c = 0; c < formulas.size(); ++c) {
      const Expression &formula = *formulas[c];
      const bool may_jump =
          !formula.is_constant() &&
          (*formula.bounds())(box_around<dim>(discretization.cells[c], 2 * dim, -1e-9, time))
              .has(Enclosure::jumps_in_space);
      for (unsigned int k = 0; k < discretization.per_cell; ++k)
        result.push_back(
            formula(may_jump ? just_inside(discretization, c, k)
                             : discretization.node_positions[discretization.nodes().of_cell(c)[k]],
                    time));
    }
    cut.set_means(
        [&](const std::size_t c, const Point<dim> &x) { return cut.value_at(values, c, x); },
        result);
  });
  return result;
}

template <int dim>
CellNodeVector values_at_cell_nodes(const Discretization<dim> &discretization,
                                    const std::vector<PlacedValue<dim>> &values) {
  return values_at_cell_nodes(discretization, values, VaryingInput<dim>::Use::amount);
}

template <int dim>
NodalVector values_at_nodes(const Discretization<dim> &discretization,
                            const std::vector<PlacedValue<dim>> &values, const double time) {
  return discretization.average_at_nodes(
      values_at_cell_nodes(discretization, values, VaryingInput<dim>::Use::amount, time));
}

template <int dim>
NodalVector initial_values_at_nodes(const Discretization<dim> &discretization,
                                    const std::vector<PlacedValue<dim>> &values,
                                    const bool stay_resolved) {
  using Use = typename VaryingInput<dim>::Use;
  return discretization.average_at_nodes(
      values_at_cell_nodes(discretization, values, stay_resolved ? Use::reference : Use::initial));
}

template <int dim>
double largest_magnitude_until(const Discretization<dim> &discretization,
                               const std::vector<PlacedValue<dim>> &values, const double end_time) {
  const auto &[lower, upper] = discretization.specimen.bounds.get_boundary_points();
  SpaceTimeBox run = box_around(lower, upper);
  run[3].upper = end_time;
  double largest = 0;
  for (const PlacedValue<dim> &entry : values)
    largest =
        std::max(largest, entry.value.is_constant() ? std::abs(entry.value.at_time(0))
                                                    : entry.value.bounds()->largest_magnitude(run));
  return largest;
}

#define EMBRITTLE_INSTANTIATE(dim)                                                                 \
  template std::optional<CellPoint<(dim)>> locate(const Discretization<dim> &, const Point<dim> &, \
                                                  const std::string &);                            \
  template std::vector<bool> cells_in(const Discretization<dim> &, const Place<dim> &);            \
  template std::vector<bool> faces_in(const Discretization<dim> &, const Place<dim> &);            \
  template NodalVector nodes_on(const Discretization<dim> &, const std::vector<bool> &);           \
  template NodalVector nodes_in(const Discretization<dim> &, const Place<dim> &);                  \
  template void require_not_empty(const Discretization<dim> &, const Place<dim> &);                \
  template std::vector<const Expression *> formulas_by_cell(                                       \
      const Discretization<dim> &, const std::vector<PlacedValue<(dim)>> &);                       \
  template PointVector values_at_points(const Discretization<dim> &,                               \
                                        const std::vector<PlacedValue<(dim)>> &, double);          \
  template CellNodeVector values_at_cell_nodes(const Discretization<dim> &,                        \
                                               const std::vector<PlacedValue<(dim)>> &,            \
                                               VaryingInput<dim>::Use, double);                    \
  template PointVector values_at_points(const Discretization<dim> &,                               \
                                        const std::vector<PlacedValue<(dim)>> &,                   \
                                        VaryingInput<dim>::Use, double);                           \
  template PointVector initial_values_at_points(const Discretization<dim> &,                       \
                                                const std::vector<PlacedValue<(dim)>> &);          \
  template NodalVector values_at_nodes(const Discretization<dim> &,                                \
                                       const std::vector<PlacedValue<(dim)>> &, double);           \
  template NodalVector initial_values_at_nodes(const Discretization<dim> &,                        \
                                               const std::vector<PlacedValue<(dim)>> &, bool);     \
  template double largest_magnitude_until(const Discretization<dim> &,                             \
                                          const std::vector<PlacedValue<(dim)>> &, double);        \
  template CellNodeVector values_at_cell_nodes(const Discretization<dim> &,                        \
                                               const std::vector<PlacedValue<(dim)>> &);
EMBRITTLE_INSTANTIATE(2)
EMBRITTLE_INSTANTIATE(3)
#undef EMBRITTLE_INSTANTIATE
} // namespace Embrittle
