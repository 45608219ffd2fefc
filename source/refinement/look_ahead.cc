#include "look_ahead.h"

#include "materials/damage_levels.h"

namespace Embrittle {
using namespace dealii;

namespace {
/// How the part of a tip within about one length scale moves.
template <int dim>
struct TipMotion {
  Point<dim> place;
  double length_scale = 0;
  Tensor<1, dim> direction; ///< weighted
  double weight = 0;

  /// In length scales: within this distance it has a say in where the fields travel.
  static constexpr double influence = 15;
  double radius() const { return influence * length_scale; }
  BoundingBox<dim> box() const { return box_around_segment(place, place, radius()); }

  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/) {
    archive &place &length_scale &direction &weight;
  }
};

template <int dim>
std::vector<TipMotion<dim>> find_tips(const Problems<dim> &problems, const NodalVector &growth,
                                      const double fastest) {
  const Discretization<dim> &discretization = problems.discretization;
  const PhaseField<dim> &phase_field = problems.phase_field();
  constexpr double moving = 0.1; // of the fastest rise
  PointVector phi, rise;
  typename Discretization<dim>::Gradient slope;
  discretization.evaluate(phase_field.field, 1, 0, &phi, &slope);
  discretization.evaluate(growth, 1, 0, &rise, nullptr);
  std::map<std::array<long, dim>, TipMotion<dim>> bins;
  for (std::size_t p = 0; p < phi.size(); ++p) {
    // In the crack itself, the cells have more say in the rise than its direction has.
    if (phi[p] < Damage::core / 2 || phi[p] > Damage::forming || rise[p] < moving * fastest)
      continue;
    const double length = phase_field.length_scale[p];
    std::array<long, dim> bin{};
    Point<dim> place;
    Tensor<1, dim> downhill;
    for (unsigned int d = 0; d < dim; ++d) {
      bin[d] = std::lround(discretization.points[p][d] / length);
      place[d] = bin[d] * length;
      downhill[d] = -slope[d][p];
    }
    TipMotion<dim> &tip = bins.try_emplace(bin, TipMotion<dim>{place, length, {}}).first->second;
    const double weight = discretization.weights[p] * rise[p] * rise[p];
    tip.direction += weight * downhill;
    tip.weight += weight * downhill.norm();
  }
  std::vector<TipMotion<dim>> tips;
  for (const auto &entry : bins)
    tips.push_back(entry.second);
  return tips;
}
} // namespace

template <int dim>
std::vector<SweptZone<dim>> look_ahead(const Problems<dim> &problems, const NodalVector &growth,
                                       const std::vector<double> &sizes, const double finest) {
  constexpr double reach = dim == 2 ? 1 : 0.25; // in length scales; in 3D cells cost far more
  constexpr double coarse = 8, near = 4; // in length scales: the cells, and the zone, that travel
  constexpr double standing = 1e-3;      // a growth that would not leave its cells for long
  constexpr double directed = 0.2; // less of the growth goes one way if it spreads to all sides
  constexpr double radius = 0.3, slack = 1.2, rounding = 1.001; // a zone refines no cell beside it
  const Discretization<dim> &discretization = problems.discretization;
  const double fastest = discretization.nodes().largest_magnitude(growth, 1);
  // A crack that has jumped need not go on.
  if (fastest < standing || fastest > Damage::core ||
      problems.phase_field().largest() < Damage::broken)
    return {};
  const NearbyShapes<dim, TipMotion<dim>> tips(find_tips(problems, growth, fastest),
                                               problems.specimen);
  std::vector<SweptZone<dim>> zones;
  for (std::size_t c = 0; c < sizes.size() && !tips.empty(); ++c) {
    const double length = problems.phase_field().length_scale[discretization.point_index(c, 0)];
    if (sizes[c] > coarse * length)
      continue;
    const Point<dim> centre = discretization.cells[c]->center();
    Tensor<1, dim> direction;
    double weight = 0, nearest = infinity;
    tips.for_each_near(box_around_segment(centre, centre, 0), [&](const TipMotion<dim> &tip) {
      const double closeness =
          std::pow(std::max(1 - centre.distance(tip.place) / tip.radius(), 0.0), 2);
      direction += closeness * tip.direction;
      weight += closeness * tip.weight;
      nearest = std::min(nearest, centre.distance(tip.place));
    });
    if (nearest > near * length || direction.norm() <= directed * weight)
      continue; // no tip is near, or damage spreads to all sides
    const double size = discretization.cell_sizes[c];
    // The size that the cell would have, without those that were made ahead of need.
    const double wanted = std::ldexp(size, std::max(std::ilogb(rounding * sizes[c] / size), -1));
    zones.push_back({centre, reach * length / direction.norm() * direction,
                     radius * std::min(size, wanted), std::max(slack * wanted, finest)});
  }
  return zones;
}

template std::vector<SweptZone<2>> look_ahead(const Problems<2> &, const NodalVector &,
                                              const std::vector<double> &, double);
template std::vector<SweptZone<3>> look_ahead(const Problems<3> &, const NodalVector &,
                                              const std::vector<double> &, double);
} // namespace Embrittle
