#include <embrittle/output/postprocessor.h>

#include "discretization/cell_loops.h"
#include "discretization/deformation.h"
#include "materials/damage_levels.h"
#include "rupture.h"

namespace Embrittle {
namespace {

/// What a tensile test reports of a round bar, smooth or notched, by the terms of ASTM E8.
template <int dim>
class TensileReadings : public Postprocessor<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number("Output/Area reduction in air", "", "", Range::open(0, 1),
                              "If given, a bar that breaks reports its own over this share.");
  }

  explicit TensileReadings(const Problems<dim> &problems)
      : Postprocessor<dim>(problems), bounds(problems.specimen.bounds),
        is_active(problems.elasticity().has_finite_strains() &&
                  problems.elasticity().measures_force() && is_round_bar()) {
    if (is_active)
      in_air = problems.parameters.number_if_set("Output/Area reduction in air");
  }

  void evaluate(Record &row, const Record &last_row) override {
    if (!is_active)
      return;
    const Discretization<dim> &discretization = this->discretization;
    const NodalVector &displacement = this->problems.elasticity().displacement;
    std::vector<bool> sides;
    for (const auto &[cell, number] : discretization.boundary_faces)
      sides.push_back(!is_at_end(discretization.cells[cell]->face(number)->center()));
    std::vector<double> radii(2, infinity); // the least, at first and now
    for_each_face_node(discretization, sides, [&](std::size_t /*face*/, const std::size_t node) {
      const double radius = discretization.node_positions[node][0];
      radii[0] = std::min(radii[0], radius);
      if (this->problems.phase_field().field[node] < Damage::broken) // else it is in the crack
        radii[1] = std::min(radii[1], radius + displacement[node * dim]);
    });
    dealii::Utilities::MPI::min(radii, discretization.communicator, radii);
    first_area = M_PI * radii[0] * radii[0];
    row.set("elongation", (lift_of_end(1) - lift_of_end(0)) / bounds.side_length(1), "");
    row.set("area_reduction",
            std::max(1 - std::pow(radii[1] / radii[0], 2),
                     last_row.entries.empty() ? 0 : last_row.number("area_reduction")),
            "");
  }

  void summarise(Record &summary) const override {
    if (!is_active)
      return;
    summary.set("tensile_strength", {}, "MPa");
    summary.set("elongation", {}, "");
    summary.set("area_reduction", {}, "");
    if (in_air)
      summary.set("area_reduction_ratio", {}, "");
  }

  void finish(const OutputDirectory & /*directory*/, Record &summary) const override {
    const History &rows = this->history();
    if (!is_active || rows.size() == 0 || rows["elongation"].back() <= 0)
      return;
    const bool has_failed = summary.has_number("failure_time");
    const double peak = summary.number("peak_force");
    const std::vector<double> &force = rows["force"], &elongation = rows["elongation"];
    const std::size_t at_peak = rows.row_at(summary.number("time_at_peak"));
    if (has_failed || (elongation.back() > elongation[at_peak] && std::abs(force.back()) < peak))
      summary.set("tensile_strength", peak / first_area);
    // Under a force, the neck runs away from the peak, and is not followed. Nor is one whose
    // cells have distorted.
    if (summary.get("failure_mode") == Record::Value("collapse") ||
        (!has_failed && summary.get("ended_by") == Record::Value(limit_of_distortion)))
      return;
    std::size_t last = rows.size() - 1;
    while (has_failed && last > 0 && std::abs(force[last]) < force_share_at_rupture * peak)
      --last;
    summary.set("elongation", elongation[last]);
    summary.set("area_reduction", rows["area_reduction"][last]);
    if (in_air && has_failed)
      summary.set("area_reduction_ratio", rows["area_reduction"][last] / *in_air);
  }

  void visit_numbers(const NumberVisitor &visit) override {
    if (is_active)
      visit("first area of the bar", first_area);
  }

private:
  const dealii::BoundingBox<dim> bounds;
  const bool is_active;
  std::optional<double> in_air;
  double first_area = 0;

  bool is_at_end(const dealii::Point<dim> &point, const int end) const {
    constexpr double rounding = 1e-9;
    return std::abs(point[1] - (end == 0 ? bounds.lower_bound(1) : bounds.upper_bound(1))) <
           rounding * bounds.side_length(1);
  }
  bool is_at_end(const dealii::Point<dim> &point) const {
    return is_at_end(point, 0) || is_at_end(point, 1);
  }

  /// Its axis runs through metal from one flat end to the other.
  bool is_round_bar() const {
    const Specimen<dim> &specimen = this->problems.specimen;
    int n_ends = 0;
    for (const auto &cell : specimen.mesh.cell_iterators_on_level(0))
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary() &&
            specimen.is_on_axis(face->vertex(0)) != specimen.is_on_axis(face->vertex(1))) {
          if (!is_at_end(face->center()))
            return false;
          ++n_ends;
        }
    return n_ends == 2;
  }

  /// On the axis.
  double lift_of_end(const int end) const {
    const Discretization<dim> &discretization = this->discretization;
    double lift = 0;
    for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i)
      if (const auto &position = discretization.node_positions[i];
          is_at_end(position, end) && this->problems.specimen.is_on_axis(position))
        lift = this->problems.elasticity().displacement[i * dim + 1];
    return dealii::Utilities::MPI::sum(lift, discretization.communicator);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, TensileReadings, "tensile test",
                            "the tensile strength, the elongation and the reduction of area of a "
                            "round bar with finite strains; always on.")
} // namespace
} // namespace Embrittle
