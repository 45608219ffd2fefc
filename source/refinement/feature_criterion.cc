#include <embrittle/base/errors.h>
#include <embrittle/problems/material.h>
#include <embrittle/refinement/criterion.h>

namespace Embrittle {
namespace {
using dealii::Point;

/// Resolves what the case describes by conditions and points rather than by the mesh.
template <int dim>
class FeatureCriterion : public RefinementCriterion<dim> {
public:
  explicit FeatureCriterion(const Problems<dim> &problems)
      : RefinementCriterion<dim>(problems), defect_size(crack_cell_size(problems.parameters)) {}

  void limit_sizes(const Occasion occasion, std::vector<double> &sizes) override {
    const Specimen<dim> &specimen = this->problems.specimen;
    share_errors(specimen.communicator, [&] {
      for (const Place<dim> &place : specimen.features())
        if (place.condition)
          resolve_condition(place, sizes);
        else
          resolve_point(place.points.at(0), sizes);
      // Later on, the phase field shows where the defects are.
      if (specimen.defects && occasion == Occasion::first_mesh)
        resolve_defects(*specimen.defects->condition, sizes);
    });
  }

private:
  double defect_size;

  void resolve_condition(const Place<dim> &place, std::vector<double> &sizes) const {
    ConditionOnMesh<dim> condition(*place.condition, this->problems.specimen.feature_size());
    const auto resolve = [&](const std::size_t c, const unsigned int part) {
      const auto &cell = this->discretization.cells[c];
      const auto mixed = ConditionOnMesh<dim>::Verdict::mixed;
      if (condition.judge(cell, part) == mixed)
        sizes[c] = std::min(sizes[c], this->discretization.cell_sizes[c] / 2);
      else if (cell->level() > 0 && condition.judge(cell->parent(), part) == mixed)
        sizes[c] = std::min(sizes[c], this->discretization.cell_sizes[c]);
    };
    if (place.kind == Place<dim>::Kind::boundary)
      for (const auto &face : this->discretization.boundary_faces)
        resolve(face.cell, face.number);
    else
      for (std::size_t c = 0; c < sizes.size(); ++c)
        resolve(c, ConditionOnMesh<dim>::whole_cell);
  }

  /// A point stands for the nearest node, so refine until a vertex is near, and keep that vertex.
  void resolve_point(const Point<dim> &point, std::vector<double> &sizes) const {
    const double near = this->problems.specimen.feature_size() / 8;
    const auto misses = [&](const auto &cell) {
      if (cell->bounding_box().point_inside(point, 1e-6) == false)
        return false;
      for (const unsigned int v : cell->vertex_indices())
        if (cell->vertex(v).distance(point) <= near)
          return false;
      return true;
    };
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      const auto &cell = this->discretization.cells[c];
      const double size = this->discretization.cell_sizes[c];
      if (cell->vertex(0).distance(point) > 2 * dim * size)
        continue;
      if (misses(cell))
        sizes[c] = std::min(sizes[c], size / 2);
      else if (cell->level() > 0 && misses(cell->parent()))
        sizes[c] = std::min(sizes[c], size);
    }
  }

  void resolve_defects(const Expression &condition, std::vector<double> &sizes) {
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      const auto &cell = this->discretization.cells[c];
      const double size = this->discretization.cell_sizes[c];
      if (size <= defect_size || uniform_cells.count(cell->id()) > 0)
        continue;
      // As densely as the nodes of the finest cells would lie, within reason.
      const double n_intervals = std::exp2(std::ceil(std::log2(size / defect_size))) * 2;
      const auto samples = unit_lattice<dim>(std::min(n_intervals, dim == 2 ? 256. : 32.) + 1, 0);
      const bool at_centre = condition(cell->center()) != 0;
      if (std::any_of(samples.begin(), samples.end(), [&](const Point<dim> &unit) {
            return (condition(point_in_cell<dim>(cell, unit)) != 0) != at_centre;
          }))
        sizes[c] = std::min(sizes[c], defect_size);
      else
        uniform_cells.insert(cell->id());
    }
  }

  std::set<dealii::CellId> uniform_cells;
};

EMBRITTLE_REGISTER_TEMPLATE(RefinementCriterion, FeatureCriterion, "features",
                            "resolves initial damage, named boundaries and regions, and points.")
} // namespace
} // namespace Embrittle
