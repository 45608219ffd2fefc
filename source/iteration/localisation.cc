#include "localisation.h"

#include <boost/serialization/vector.hpp>

namespace Embrittle {

using namespace dealii;

namespace {
/// What the bump takes from the square root of the stiffness.
constexpr double bump_height = 0.05;

/// For each point, the slope of sqrt(g) if it is among those that softened most, and otherwise 0.
template <int dim>
PointVector even_zone(const Problems<dim> &problems) {
  const PhaseField<dim> &phase_field = problems.phase_field();
  NodalVector rise = phase_field.field;
  std::transform(rise.begin(), rise.end(), phase_field.accepted_field.begin(), rise.begin(),
                 std::minus<>());
  PointVector growth, slopes = phase_field.softening_slopes();
  problems.discretization.evaluate(rise, 1, 0, &growth, nullptr);
  const double most = largest_value(growth, problems.specimen.communicator);
  for (std::size_t p = 0; p < slopes.size(); ++p)
    if (most < 1e-9 || growth[p] < 0.8 * most || phase_field.degradation[p] < 0.25)
      slopes[p] = 0;
  return slopes;
}
} // namespace

template <int dim>
bool disturb_even_softening(Problems<dim> &problems) {
  const Discretization<dim> &discretization = problems.discretization;
  PhaseField<dim> &phase_field = problems.phase_field();
  const PointVector slopes = even_zone(problems);

  std::vector<double> moments(dim + 2); // of the position, its square, and 1
  const Point<dim> origin = problems.specimen.bounds.center();
  for (std::size_t p = 0; p < slopes.size(); ++p) {
    const double weight = slopes[p] > 0 ? discretization.weights[p] : 0;
    const Tensor<1, dim> arm = discretization.points[p] - origin;
    for (unsigned int d = 0; d < dim; ++d)
      moments[d] += weight * arm[d];
    moments[dim] += weight * arm.norm_square();
    moments[dim + 1] += weight;
  }
  Utilities::MPI::sum(moments, discretization.communicator, moments);
  if (moments[dim + 1] == 0)
    return false;
  Point<dim> middle = origin;
  for (unsigned int d = 0; d < dim; ++d)
    middle[d] += moments[d] / moments[dim + 1];
  const double variance = moments[dim] / moments[dim + 1] - middle.distance_square(origin);

  // The distance to a point just off the middle, which settles ties alike on any ranks; then the
  // length scale, the cell's size, the slope and the position.
  for (unsigned int d = 0; d < dim; ++d)
    middle[d] += 1e-4 * std::sqrt(std::max(variance, 0.0)) / (d + M_SQRT2);
  std::vector<double> nearest = {infinity};
  for (std::size_t p = 0; p < slopes.size(); ++p)
    if (slopes[p] > 0 && middle.distance(discretization.points[p]) < nearest[0]) {
      nearest = {middle.distance(discretization.points[p]), phase_field.length_scale[p],
                 discretization.cell_sizes[discretization.cell_of_point(p)], slopes[p]};
      for (unsigned int d = 0; d < dim; ++d)
        nearest.push_back(discretization.points[p][d]);
    }
  nearest = Utilities::MPI::broadcast(
      discretization.communicator, nearest,
      Utilities::MPI::min_max_avg(std::min(nearest[0], 1e300), discretization.communicator)
          .min_index);
  const double length = nearest[1];
  if (variance < length * length / 2) // a zone of under 2.5 length scales has no room to localise
    return false;

  const double radius = std::max(2 * length, nearest[2]);
  for (std::size_t i = 0; i < phase_field.field.size(); ++i) {
    double square = 0;
    for (unsigned int d = 0; d < dim; ++d)
      square += std::pow((discretization.node_positions[i][d] - nearest[4 + d]) / radius, 2);
    if (square < 1)
      phase_field.field[i] += bump_height / nearest[3] * (1 - square) * (1 - square);
  }
  phase_field.field_changed();
  return true;
}

template bool disturb_even_softening(Problems<2> &);
template bool disturb_even_softening(Problems<3> &);

} // namespace Embrittle
