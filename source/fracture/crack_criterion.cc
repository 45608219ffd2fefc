#include <embrittle/problems/material.h>
#include <embrittle/refinement/criterion.h>

#include "criticality.h"
#include "materials/damage_levels.h"
#include "problems/finest_cell.h"

namespace Embrittle {
namespace {

/// Limits how much the phase field may vary across a cell. Unlike a threshold on its value, this
/// leaves uniform damage coarse, sees a crack while it nucleates, and grades the mesh around it.
template <int dim>
class CrackCriterion : public RefinementCriterion<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(
        "Mesh refinement/Margin", "automatic", "", Range::closed(0, 100),
        "How many length scales around a moving crack tip are refined at "
        "once. It trades cells against mesh changes. Automatic is 4, in 3d 1.");
  }

  explicit CrackCriterion(const Problems<dim> &problems)
      : RefinementCriterion<dim>(problems), resolution(cells_per_length_scale(problems.parameters)),
        margin(problems.parameters.number_unless_automatic("Mesh refinement/Margin")
                   .value_or(usual_margin)),
        has_hydrogen(problems.diffusion().is_active()),
        is_ductile(dim == 2 && problems.elasticity().is_plastic()) {}

  double size_at_tip() const override {
    return is_ductile ? finest_cell_size(this->problems.parameters) / 2 : infinity;
  }
  bool follows_iterations() const override { return true; }

  void limit_sizes(const Occasion occasion, std::vector<double> &sizes) override {
    if (!this->problems.phase_field().is_active())
      return;
    if (occasion == Occasion::iteration)
      limit_within_step(sizes);
    else if (occasion == Occasion::solution)
      limit_for_solution(sizes);
    else
      for (std::size_t c = 0; c < sizes.size(); ++c)
        limit(c, size_for_variation(c, Damage::core, 1), sizes);
  }

  std::vector<RefinementZone<dim>> zones_ahead(const NodalVector &motion) const override {
    constexpr double steep = 0.2; // of the slope of a formed crack
    const NodalVector &field = this->problems.phase_field().field;
    const NodeSpace &nodes = this->discretization.nodes();
    const double fastest = nodes.largest_magnitude(motion, 1);
    std::vector<RefinementZone<dim>> zones;
    std::set<std::array<long, dim>> taken;
    for (std::size_t c = 0; c < this->discretization.n_cells() && margin > 0; ++c) {
      const auto [lowest, highest] = this->range_on_cell(field, c);
      const double length = length_scale(c);
      const bool is_steep =
          (highest - lowest) * length > steep * this->discretization.cell_sizes[c];
      if (highest < Damage::forming || !is_steep ||
          this->range_on_cell(motion, c).second < fastest / 2)
        continue;
      const dealii::Point<dim> centre = this->discretization.cells[c]->center();
      std::array<long, dim> bin{};
      for (unsigned int d = 0; d < dim; ++d)
        bin[d] = std::lround(2 * centre[d] / (margin * length));
      if (taken.insert(bin).second)
        zones.push_back({centre, margin * length, finest_size(c)});
    }
    return zones;
  }

private:
  static constexpr double usual_margin = dim == 2 ? 4 : 1;
  /// What the phase field may vary by across a cell, times the cells per length scale: in a formed
  /// crack, in diffuse damage, and on the flanks of a wake for quadratic and linear elements.
  static constexpr double in_crack = 0.15, in_damage = 0.5, in_quadratic_wake = 2,
                          in_linear_wake = 0.5;
  static constexpr double idle = 0.02; ///< the criticality below which a cell is part of a wake

  double resolution, margin;
  bool has_hydrogen, is_ductile;

  /// The flanks of the crack may lag behind, so that the mesh changes less often.
  void limit_within_step(std::vector<double> &sizes) const {
    std::vector<double> criticality; // most iterations need none
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      double wanted = size_for_variation(c, Damage::forming, 2);
      if (std::max(wanted, finest_size(c)) < this->discretization.cell_sizes[c] &&
          criticality.empty())
        criticality = criticality_by_cell(this->problems);
      if (!criticality.empty())
        wanted = std::max(
            wanted, std::min(size_in_wake(c, criticality[c]), this->discretization.cell_sizes[c]));
      limit(c, wanted, sizes);
    }
  }

  void limit_for_solution(std::vector<double> &sizes) const {
    const PhaseField<dim> &phase_field = this->problems.phase_field();
    const NodeSpace &nodes = this->discretization.nodes();
    const std::vector<double> criticality = criticality_by_cell(this->problems);
    const bool has_wake =
        phase_field.largest() > Damage::formed &&
        this->problems.largest_elastic_energy + this->problems.elasticity().elastic_energy > 0;
    // Under a light load, a tip looks like a wake too.
    constexpr double loaded = 0.3;
    const bool may_thin_wake = largest_value(criticality, nodes.communicator) > loaded;
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      const double in_wake = has_wake ? size_in_wake(c, criticality[c]) : 0;
      const double size = this->discretization.cell_sizes[c];
      limit(c,
            std::max(size_for_variation(c, Damage::core, 1),
                     may_thin_wake ? in_wake : std::min(in_wake, size)),
            sizes);
    }
    if (is_ductile)
      resolve_tearing(criticality, sizes);
    look_for_first_damage(criticality, sizes);
  }

  /// The kink of the phase field adds to the strength of a tip, and plastic work multiplies that.
  /// So cells are halved once more where a tip is about to open.
  void resolve_tearing(const std::vector<double> &criticality, std::vector<double> &sizes) const {
    const PhaseField<dim> &phase_field = this->problems.phase_field();
    const PointVector &work = this->problems.elasticity().plastic_work_density;
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      const double damage = this->range_on_cell(phase_field.field, c).second;
      bool has_yielded = false;
      for (unsigned int q = 0; q < this->discretization.per_cell; ++q)
        has_yielded = has_yielded || work[this->discretization.point_index(c, q)] > 0;
      // A crack that jumps leaves no wake.
      const bool was_near =
          this->range_on_cell(phase_field.accepted_field, c).second > Damage::core;
      if (has_yielded && was_near && damage > Damage::forming &&
          criticality[c] > opening_criticality)
        sizes[c] = std::min(sizes[c], finest_size(c) / 2);
    }
  }

  void limit(const std::size_t cell, const double wanted, std::vector<double> &sizes) const {
    const double size = this->discretization.cell_sizes[cell];
    double allowed = std::max(wanted, std::min(size, finest_size(cell)));
    // A tip that hydrogen drives has finer cells still, which its wake does not need.
    constexpr double halved = 0.51, mergeable = room_to_merge + 0.1;
    const Diffusion<dim> &diffusion = this->problems.diffusion();
    if (has_hydrogen && (diffusion.has_wet_cracks() || diffusion.steady_time > 0) &&
        size < halved * finest_size(cell))
      allowed = std::max(allowed, mergeable * size);
    sizes[cell] = std::min(sizes[cell], allowed);
  }

  /// The largest phase field in a cell, and how much the damage varies there.
  std::pair<double, double> damage_in(const std::size_t cell) const {
    const auto [lowest, highest] = this->range_on_cell(this->problems.phase_field().field, cell);
    return {highest, std::max({highest - lowest, softening_range(cell), 1e-12})};
  }

  /// A formed crack varies by phi / l, so its flanks need full resolution from the `core` on.
  double size_for_variation(const std::size_t cell, const double core, const double slack) const {
    const auto [highest, range] = damage_in(cell);
    const double size = this->discretization.cell_sizes[cell];
    const double wanted =
        size * slack * (highest > core ? in_crack : in_damage) / resolution / range;
    return highest > core ? std::min(wanted, size) : wanted; // merging could heal the crack
  }

  /// Behind a tip the flanks bear no load and stay as they are. Only the kink needs fine cells.
  /// Zero for a cell that is no such flank.
  double size_in_wake(const std::size_t cell, const double criticality) const {
    if (criticality >= idle)
      return 0;
    const auto [highest, range] = damage_in(cell);
    const double variation =
        (this->discretization.degree == 2 ? in_quadratic_wake : in_linear_wake) / resolution;
    return highest < Damage::broken ? this->discretization.cell_sizes[cell] * variation / range : 0;
  }

  /// A large cell shows no damage where a small one would. Towards the tip of a crack the energy
  /// grows as 1 / r, so its variation in a cell says how high it could get on the finest ones.
  void look_for_first_damage(const std::vector<double> &criticality,
                             std::vector<double> &sizes) const {
    constexpr double telling = 0.25; // from this damage on, its own variation asks for the cells
    // What the energy may vary by in a cell. Damage shows all but a singular point by itself.
    constexpr double with_damage = 0.6, without = 0.4;
    const PhaseField<dim> &phase_field = this->problems.phase_field();
    const PointVector &energy = this->problems.elasticity().driving_energy;
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      double lowest = infinity, highest = 0;
      const double most = criticality[c];
      for (unsigned int q = 0; q < this->discretization.per_cell; ++q) {
        const std::size_t p = this->discretization.point_index(c, q);
        lowest = std::min(lowest, energy[p]);
        highest = std::max(highest, energy[p]);
      }
      const double variation = most * (1 - lowest / highest),
                   size = this->discretization.cell_sizes[c];
      const double damage = this->range_on_cell(phase_field.field, c).second;
      if (!(variation > 0) || damage > telling)
        continue;
      const double share =
          damage > 0 || !phase_field.has_threshold() ? with_damage : without / resolution;
      // Without a threshold, the phase field shows even that in cells the size of the length scale.
      const double finest = std::max(
          finest_size(c), phase_field.has_threshold() ? 0 : size_allowance * length_scale(c));
      // Small enough if the strength is out of reach, or if the energy hardly varies.
      const double out_of_reach = std::sqrt(finest * size * std::max(1 - most, 0.0) / variation);
      const double wanted = std::max(out_of_reach, size * share * most / variation);
      sizes[c] = std::min(sizes[c], std::max(wanted, std::min(size, finest)));
    }
  }

  /// The range of 1 - sqrt(g), which is that of the phase field in AT1 and AT2. The cohesive model
  /// softens long before its phase field shows much.
  double softening_range(const std::size_t cell) const {
    double least = infinity, most = 0;
    for (unsigned int q = 0; q < this->discretization.per_cell; ++q) {
      const double g =
          this->problems.phase_field().degradation[this->discretization.point_index(cell, q)];
      least = std::min(least, g);
      most = std::max(most, g);
    }
    return std::sqrt(most) - std::sqrt(least);
  }

  double finest_size(const std::size_t cell) const {
    return size_allowance * length_scale(cell) / resolution;
  }

  double length_scale(const std::size_t cell) const {
    return this->problems.phase_field().length_scale[this->discretization.point_index(cell, 0)];
  }
};

EMBRITTLE_REGISTER_TEMPLATE(RefinementCriterion, CrackCriterion, "crack",
                            "follows the phase field, also while a crack runs.")
} // namespace
} // namespace Embrittle
