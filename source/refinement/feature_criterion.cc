#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/problems/material.h>
#include <embrittle/refinement/criterion.h>

#include "discretization/defect_nodes.h"
#include "geometry/input_sweep.h"
#include "geometry/slit_tips.h"
#include "problems/finest_cell.h"

namespace Embrittle {
namespace {
using dealii::Point;

/// Resolves what the case describes by conditions and points rather than by the mesh.
template <int dim>
class FeatureCriterion : public RefinementCriterion<dim> {
public:
  explicit FeatureCriterion(const Problems<dim> &problems)
      : RefinementCriterion<dim>(problems), defect_size(finest_cell_size(problems.parameters)),
        refuses_details(problems.parameters.choice(details_path) == "refused") {}

  static void declare_parameters(Parameters &parameters) {
    parameters.declare_choice(
        details_path, {"refused", "blurred"},
        "What becomes of an input that varies over less than the smallest cells. 'blurred' takes "
        "what the cells see of it, and is for details that do not affect the answer.");
  }

  void limit_sizes(const Occasion occasion, std::vector<double> &sizes) override {
    const Specimen<dim> &specimen = this->problems.specimen;
    share_errors(specimen.communicator, [&] {
      for (const Place<dim> &place : specimen.features())
        if (place.kind == Place<dim>::Kind::boundary)
          resolve_boundary(place, sizes);
        else if (place.kind == Place<dim>::Kind::points)
          resolve_point(place.points.at(0), sizes);
      // Later on, the phase field shows where the cracks are.
      if (occasion == Occasion::first_mesh)
        resolve_cracks(sizes);
    });

    resolve_foci(sizes);

    VaryingInputs<dim> &inputs = specimen.varying_inputs();
    using Use = typename VaryingInput<dim>::Use;
    std::vector<VaryingInput<dim> *> in_body, on_cracks;
    for (auto &[key, input] : inputs.body_inputs)
      if (occasion == Occasion::first_mesh || input.use != Use::initial)
        (input.use == Use::on_cracks ? on_cracks : in_body).push_back(&input);
    resolve_in_cells(in_body, std::vector<bool>(sizes.size(), true), sizes);
    if (!on_cracks.empty())
      resolve_in_cells(on_cracks, inputs.cells_on_cracks(), sizes);
    for (auto &[place, input] : inputs.boundary_inputs) {
      const std::vector<bool> is_inside = faces_in(this->discretization, place);
      std::vector<typename Discretization<dim>::Face> parts;
      for (std::size_t f = 0; f < is_inside.size(); ++f)
        if (is_inside[f])
          parts.push_back(this->discretization.boundary_faces[f]);
      input.set_time(inputs.time);
      resolve_on_faces(input, parts, sizes);
    }
  }

private:
  static constexpr const char *details_path = "Mesh refinement/Finer details are";

  double defect_size;
  bool refuses_details;

  /// Splits the cell if it is too large, and keeps it if its parent would be.
  template <typename Test>
  void resolve(const std::size_t c, const Test &is_too_large, std::vector<double> &sizes) const {
    const auto &cell = this->discretization.cells[c];
    if (is_too_large(cell))
      sizes[c] = std::min(sizes[c], this->discretization.cell_sizes[c] / 2);
    else if (cell->level() > 0 && is_too_large(cell->parent()))
      sizes[c] = std::min(sizes[c], this->discretization.cell_sizes[c]);
  }

  void resolve_boundary(const Place<dim> &place, std::vector<double> &sizes) const {
    ConditionOnMesh<dim> condition(*place.condition, this->problems.specimen.feature_size());
    for (const auto &face : this->discretization.boundary_faces)
      resolve(
          face.cell,
          [&](const auto &cell) {
            return condition.judge(cell, face.number) == ConditionOnMesh<dim>::Verdict::mixed;
          },
          sizes);
  }

  void resolve_in_cells(const std::vector<VaryingInput<dim> *> &inputs,
                        const std::vector<bool> &is_asked, std::vector<double> &sizes) const {
    struct Nothing {};
    std::vector<std::size_t> n_beyond(inputs.size());
    InputSweep<dim, Nothing> sweep(
        inputs, [&](Nothing &, const unsigned int i, const auto &verdict) {
          n_beyond[i] += verdict.kind == VaryingInput<dim>::Verdict::Kind::beyond ? 1 : 0;
        });
    for (VaryingInput<dim> *input : inputs)
      input->forget_cell_numbers();
    for (std::size_t c = 0; c < sizes.size() && !inputs.empty(); ++c) {
      if (!is_asked[c])
        continue;
      const auto &own = this->discretization.cells[c];
      resolve(
          c,
          [&](const auto &cell) {
            return !(cell->has_children() ? sweep.parent_of(own) : sweep.judge(cell)).open.empty();
          },
          sizes);
    }
    for (std::size_t i = 0; i < inputs.size(); ++i)
      require_resolved(*inputs[i], VaryingInput<dim>::whole_cell, n_beyond[i]);
  }

  void resolve_on_faces(VaryingInput<dim> &input,
                        const std::vector<typename Discretization<dim>::Face> &parts,
                        std::vector<double> &sizes) const {
    using Kind = typename VaryingInput<dim>::Verdict::Kind;
    input.forget_cell_numbers();
    std::set<const void *> beyond;
    for (const auto &part : parts) {
      const auto &verdict = input.judge(this->discretization.cells[part.cell], part.number);
      if (verdict.kind == Kind::beyond)
        beyond.insert(&verdict);
      resolve(
          part.cell,
          [&](const auto &cell) { return input.judge(cell, part.number).kind == Kind::too_large; },
          sizes);
    }
    require_resolved(input, 0, beyond.size());
  }

  /// Some cells at a sharp corner or a singular point are never fine enough, and do no harm.
  /// `kind_of_part` is the whole cell, or any face.
  void require_resolved(const VaryingInput<dim> &input, const unsigned int kind_of_part,
                        const std::size_t n_beyond) const {
    const Specimen<dim> &specimen = this->problems.specimen;
    constexpr double harmless = dim == 2 ? 64 : 256; // cells, as some corners have
    const double n_across = specimen.bounds.volume() / specimen.longest_extent() /
                            std::pow(input.least_size(kind_of_part), dim - 1);
    if (refuses_details && dealii::Utilities::MPI::sum(n_beyond, specimen.communicator) >
                               std::min(harmless, n_across / 2))
      this->problems.parameters.fail(
          details_path, input.origin() + " has details finer than " +
                            format_number(input.least_size(kind_of_part), 2) +
                            " mm, which the cells cannot resolve. Give a mesh file that has them; "
                            "or, if they do not affect the answer, set this to 'blurred'.");
  }

  /// A point stands for the nearest node, so refine until a vertex is near, and keep that vertex.
  void resolve_point(const Point<dim> &point, std::vector<double> &sizes) const {
    constexpr double closer = 8, rounding = 1e-6; // a point is met more closely than a boundary
    const double near = this->problems.specimen.feature_size() / closer;
    const auto misses = [&](const auto &cell) {
      if (cell->bounding_box().point_inside(point, rounding) == false)
        return false;
      for (const unsigned int v : cell->vertex_indices())
        if (cell->vertex(v).distance(point) <= near)
          return false;
      return true;
    };
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      if (this->discretization.cells[c]->vertex(0).distance(point) <=
          2 * dim * this->discretization.cell_sizes[c])
        resolve(c, misses, sizes);
    }
  }

  /// Cells may be as large as their distance from a tip at which a result is asked for.
  void resolve_foci(std::vector<double> &sizes) const {
    const Specimen<dim> &specimen = this->problems.specimen;
    const VaryingInputs<dim> &inputs = specimen.varying_inputs();
    const auto &cells = this->discretization.cells;
    for (const auto &[tip, size, reach] : inputs.foci)
      for (std::size_t c = 0; c < sizes.size(); ++c) {
        const auto arm = cells[c]->center() - tip;
        const double beyond = dim == 3 ? std::max(std::abs(arm[dim - 1]) - reach, 0.0) : 0;
        sizes[c] = std::min(sizes[c], std::max(size, std::hypot(arm[0], arm[1], beyond)));
      }
    if (const auto size = inputs.size_along_slit_tips) {
      const SlitTips<dim> tips(specimen);
      for (std::size_t c = 0; c < sizes.size(); ++c)
        sizes[c] = std::min(sizes[c], std::max(*size, tips.distance(cells[c]->center())));
    }
  }

  void resolve_cracks(std::vector<double> &sizes) const {
    const Specimen<dim> &specimen = this->problems.specimen;
    const auto &cells = this->discretization.cells;
    for (std::size_t c = 0; specimen.defects && c < sizes.size(); ++c)
      if (may_border_defects(*specimen.defects, cells[c]))
        sizes[c] = std::min(sizes[c], defect_size);
    for (const auto &[c, face] : this->discretization.boundary_faces)
      if (specimen.has_sharp_tips &&
          specimen.slit_ends->tips->distance(cells[c], face) <
              specimen.slit_ends->stretch + this->discretization.cell_sizes[c])
        sizes[c] = std::min(sizes[c], defect_size);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(RefinementCriterion, FeatureCriterion, "features",
                            "resolves initial damage and cracks, named boundaries and regions, "
                            "points, and values that vary in space.")
} // namespace
} // namespace Embrittle
