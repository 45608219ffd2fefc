#pragma once

// Finds, for the cells of this rank, the shapes of any rank that reach them.

#include <embrittle/discretization/discretization.h>

#include <deal.II/numerics/rtree.h>

#include <boost/serialization/vector.hpp>

#include <cfloat>

namespace Embrittle {

/// A `Shape` has a bounding `box()`, and can be serialised.
template <int dim, typename Shape>
class NearbyShapes {
public:
  /// Each rank gives its own shapes. Collective.
  NearbyShapes(const std::vector<Shape> &own, const Specimen<dim> &specimen) {
    std::map<unsigned int, std::vector<Shape>> outgoing;
    const auto ranks = boxes_of_ranks(specimen);
    for (const Shape &shape : own)
      for_each_overlap(ranks, shape.box(),
                       [&](const unsigned int rank) { outgoing[rank].push_back(shape); });
    std::vector<Entry> entries;
    for (const auto &message :
         dealii::Utilities::MPI::some_to_some(specimen.communicator, outgoing))
      for (const Shape &shape : message.second) {
        entries.emplace_back(shape.box(), shapes.size());
        shapes.push_back(shape);
      }
    tree = dealii::pack_rtree(entries);
  }

  bool empty() const { return shapes.empty(); }

  /// Calls `visit` for each shape whose box meets this one.
  template <typename Visit>
  void for_each_near(const dealii::BoundingBox<dim> &box, const Visit &visit) const {
    for_each_overlap(tree, box, [&](const unsigned int i) { visit(shapes[i]); });
  }

private:
  using Entry = std::pair<dealii::BoundingBox<dim>, unsigned int>;
  using Tree = dealii::RTree<Entry>;

  std::vector<Shape> shapes;
  Tree tree;

  template <typename Visit>
  static void for_each_overlap(const Tree &tree, const dealii::BoundingBox<dim> &box,
                               const Visit &visit) {
    std::vector<Entry> found;
    tree.query(boost::geometry::index::intersects(box), std::back_inserter(found));
    for (const Entry &entry : found)
      visit(entry.second);
  }

  static Tree boxes_of_ranks(const Specimen<dim> &specimen) {
    std::array<double, 2 * dim> box{}; // the negated lower corner, then the upper one
    box.fill(-infinity);
    for (const auto &cell : specimen.mesh.active_cell_iterators())
      if (cell->is_locally_owned())
        for (const unsigned int v : cell->vertex_indices())
          for (unsigned int d = 0; d < dim; ++d) {
            box[d] = std::max(box[d], -cell->vertex(v)[d]);
            box[dim + d] = std::max(box[dim + d], cell->vertex(v)[d]);
          }
    std::vector<decltype(box)> boxes(
        dealii::Utilities::MPI::n_mpi_processes(specimen.communicator));
    MPI_Allgather(box.data(), box.size(), MPI_DOUBLE, boxes.data(), box.size(), MPI_DOUBLE,
                  specimen.communicator);
    std::vector<Entry> entries;
    for (unsigned int rank = 0; rank < boxes.size(); ++rank) {
      std::pair<dealii::Point<dim>, dealii::Point<dim>> corners;
      for (unsigned int d = 0; d < dim; ++d) {
        corners.first[d] = -boxes[rank][d];
        corners.second[d] = boxes[rank][dim + d];
      }
      if (std::isfinite(boxes[rank][0]))
        entries.emplace_back(dealii::BoundingBox<dim>(corners), rank);
    }
    return dealii::pack_rtree(entries);
  }
};

/// The box around the points within `radius` of a segment.
template <int dim>
dealii::BoundingBox<dim> box_around_segment(const dealii::Point<dim> &start,
                                            const dealii::Point<dim> &end, const double radius) {
  std::pair<dealii::Point<dim>, dealii::Point<dim>> corners;
  for (unsigned int d = 0; d < dim; ++d) {
    corners.first[d] = std::min(start[d], end[d]) - radius;
    corners.second[d] = std::max(start[d], end[d]) + radius;
  }
  return dealii::BoundingBox<dim>(corners);
}

/// What a ball sweeps along a straight path. No cell that it meets may be larger than `cell_size`.
template <int dim>
struct SweptZone {
  dealii::Point<dim> start;
  dealii::Tensor<1, dim> path;
  double radius, cell_size;

  dealii::BoundingBox<dim> box() const { return box_around_segment(start, start + path, radius); }

  double distance_from_path(const dealii::Point<dim> &point) const {
    const double along = (point - start) * path / (path.norm_square() + DBL_MIN);
    return point.distance(start + std::clamp(along, 0.0, 1.0) * path);
  }

  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/) {
    archive &start &path &radius &cell_size;
  }
};

} // namespace Embrittle
