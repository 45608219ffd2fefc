#include <embrittle/discretization/places.h>
#include <embrittle/output/postprocessor.h>
#include <embrittle/problems/material.h>

#include "fracture/crack_start.h"

namespace Embrittle {
namespace {

/// The opening of a crack where two lines at 45 degrees from its first tip meet its faces (Tracey
/// 1976). Until the crack tears, the tip stands about half of that ahead of where it was.
template <int dim>
class TipOpening : public Postprocessor<dim> {
  using Point = dealii::Point<dim>;

public:
  explicit TipOpening(const Problems<dim> &problems) : Postprocessor<dim>(problems) {
    if (dim == 2 && problems.elasticity().has_finite_strains())
      ligament = problems.specimen.geometry().ligament();
    if (ligament && ligament->clearance == 0) // a notch
      ligament.reset();
  }

  void evaluate(Record &row, const Record &last_row) override {
    if (!ligament)
      return;
    const auto [opening, is_resolved] = measure();
    const double rise = opening - std::exchange(last_opening, opening);
    const bool has_torn = crack_has_started(this->problems);
    row.set("tip_opening", is_resolved ? Record::Value(opening) : Record::Value(), "mm");
    row.set("blunting",
            last_row.entries.empty() ? 0 : last_row.number("blunting") + (has_torn ? 0 : rise / 2),
            "mm");
  }

  void summarise(Record &summary) const override {
    if (!ligament)
      return;
    summary.set("crack_start_tip_opening", {}, "mm");
    summary.set("final_tip_opening", {}, "mm");
  }

  void finish(const OutputDirectory & /*directory*/, Record &summary) const override {
    const History &rows = this->history();
    if (!ligament || rows.size() == 0)
      return;
    const auto report = [&](const std::string &key, const std::size_t row) {
      if (const double opening = rows["tip_opening"][row]; opening > 0)
        summary.set(key, opening);
    };
    report("final_tip_opening", rows.size() - 1);
    if (summary.has_number("crack_start_time"))
      report("crack_start_tip_opening", rows.row_before(summary.number("crack_start_time")));
  }

  void visit_numbers(const NumberVisitor &visit) override {
    if (ligament)
      visit("last tip opening", last_opening);
  }

private:
  std::optional<Ligament<dim>> ligament;
  double last_opening = 0;

  Point deformed(const std::size_t cell, const std::vector<double> &shape_values) const {
    Point result;
    for (unsigned int k = 0; k < this->discretization.per_cell; ++k) {
      const std::size_t node = this->discretization.node_index(cell, k);
      for (unsigned int d = 0; d < dim; ++d)
        result[d] += shape_values[k] * (this->discretization.node_positions[node][d] +
                                        this->problems.elasticity().displacement[node * dim + d]);
    }
    return result;
  }

  /// The opening, and whether it is wide enough for the cells and the phase field to show it.
  std::pair<double, bool> measure() const {
    const Discretization<dim> &discretization = this->discretization;
    const auto found = locate(discretization, ligament->tip, "Geometry/Model");
    const Point tip =
        ligament->tip + vector_at(discretization, this->problems.elasticity().displacement, found);
    // Nearer to the tip, its cell or its phase field is all that shapes the faces.
    const double blur = this->problems.phase_field().is_active()
                            ? shortest_length_scale(this->problems.parameters)
                            : 0;
    const double least = dealii::Utilities::MPI::max(
        found ? std::max(blur, discretization.cell_sizes[found->cell]) / 4 : 0,
        discretization.communicator);
    const unsigned int across = ligament->normal();
    std::vector<double> halves(2); // below and above
    for (const auto &[cell, number] : discretization.boundary_faces) {
      if (discretization.cells[cell]->face(number)->center().distance(ligament->tip) >
          ligament->clearance / 2)
        continue;
      const int side = discretization.cells[cell]->center()[across] > ligament->tip[across] ? 1 : 0;
      constexpr int n_chords = 8; // of a curved face
      double last_height = 0, last_excess = 0;
      for (int chord = 0; chord <= n_chords; ++chord) {
        Point unit;
        unit[number / 2] = number % 2;
        unit[1 - number / 2] = 1. * chord / n_chords;
        const dealii::Tensor<1, dim> arm = deformed(cell, discretization.shape_values(unit)) - tip;
        const double height = (2 * side - 1) * arm[across],
                     excess = std::max(height, least) + arm * ligament->direction;
        if (chord > 0 && (excess > 0) != (last_excess > 0))
          halves[side] = std::max(halves[side], height + (last_height - height) * excess /
                                                             (excess - last_excess));
        last_height = height;
        last_excess = excess;
      }
    }
    dealii::Utilities::MPI::max(halves, discretization.communicator, halves);
    const double opening = (halves[0] + halves[1]) * this->problems.specimen.images_along(across);
    return {opening, opening > 2 * least};
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, TipOpening, "tip opening",
                            "the opening and the blunting of a specimen's crack, in 2D with finite "
                            "strains; always on.")
} // namespace
} // namespace Embrittle
