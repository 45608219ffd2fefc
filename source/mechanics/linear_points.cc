#include "linear_points.h"

namespace Embrittle {

template <int dim>
LinearPoints<dim>::LinearPoints(const Discretization<dim> &discretization, State<dim> &state,
                                Deformation<dim> &shape)
    : discretization(discretization), shape(shape) {
  using Kind = typename State<dim>::Kind;
  state.add("brokenness", Kind::history, accepted.brokenness);
  state.add("is distorted", Kind::history, accepted.is_distorted);
  for (int e = 0; e < dim * dim; ++e)
    state.add("rotation " + std::to_string(e), Kind::history, accepted.rotation[e]);
}

template <int dim>
void LinearPoints<dim>::reset() {
  shape.brokenness = accepted.brokenness;
  shape.is_distorted = accepted.is_distorted;
  for (double &mark : shape.is_distorted)
    mark = std::round(mark);
  rotations.assign(discretization.n_points() / batch_size, unit_matrix<dim>());
  for (std::size_t p = 0; p < discretization.n_points(); p += batch_size) {
    LaneMatrix<dim> &rotation = rotations[p / batch_size];
    for (int e = 0; e < dim * dim; ++e)
      rotation[e / dim][e % dim] += load_lanes(&accepted.rotation[e][p]);
    rotation = PrincipalStretches<dim>(rotation).rotation(); // a new mesh has interpolated it
  }
}

/// A metal keeps its volume, and so does a cell in the mean. A point that has doubled or halved its
/// own is in a cell that cannot follow the flow. So is one that has been drawn to a thread.
template <int dim>
void LinearPoints<dim>::find_distortion(const std::size_t p,
                                        const typename LogarithmicStrain<dim>::Gradient &gradient) {
  constexpr double of_volume = 2, of_aspect = 400;
  LaneMatrix<dim> whole = unit_matrix<dim>();
  for (int e = 0; e < dim * dim; ++e)
    whole[e / dim][e % dim] += gradient[e];
  const LaneVector<dim> stretches = PrincipalStretches<dim>(whole).values;
  Lanes volume = dim == 2 ? 1 + gradient.back() : Lanes{} + 1;
  for (const Lanes &stretch : stretches)
    volume *= stretch;
  // In plane stress the thickness makes up the volume, until it is a foil.
  const double most = shape.thickness.empty() ? of_volume : std::sqrt(of_aspect);
  const auto is_regular = (volume < most) & (volume * most > 1) & (stretches[0] < of_aspect * stretches.back());
  store_lanes((is_regular | (load_lanes(&shape.brokenness[p]) > 0)) != 0 ? load_lanes(&shape.is_distorted[p]) : Lanes{} + 1,
              &shape.is_distorted[p]);
}

template <int dim>
bool LinearPoints<dim>::has_any(const std::size_t p) const {
  const Lanes shares = share(p);
  double sum = 0;
  for (unsigned int lane = 0; lane < batch_size; ++lane)
    sum += shares[lane];
  return sum > 0;
}

template <int dim>
bool LinearPoints<dim>::follow_damage(const PointVector &degradation, const Groups &groups) {
  // Between these degradations, the elastic strain at the strength goes from a tenth to far past 1.
  constexpr double still_solid = 0.05, all_crack = 0.002;
  if (are_all)
    return false;
  bool has_crack = false;
  for (std::size_t p = 0; p < degradation.size(); ++p) {
    has_crack = has_crack || shape.brokenness[p] > 0 || degradation[p] < still_solid;
    shape.brokenness[p] =
        std::clamp((still_solid - degradation[p]) / (still_solid - all_crack), 0.0, 1.0);
  }
  if (!dealii::Utilities::MPI::logical_or(has_crack, discretization.communicator))
    return false;
  follow_surroundings(groups);
  return true;
}

template <int dim>
template <typename Visit>
void LinearPoints<dim>::for_each_node(const std::size_t first, const Visit &visit) const {
  const std::size_t first_cell = first / discretization.per_cell;
  for (unsigned int lane = 0; lane < batch_size && first_cell + lane < discretization.n_cells(); ++lane)
    for (unsigned int k = 0; k < discretization.per_cell; ++k)
      for (int e = 0; e < dim * dim; ++e)
        visit(discretization.node_index(first_cell + lane, k) * dim * dim + e, e / dim, e % dim, lane);
}

template <int dim>
NodalVector LinearPoints<dim>::rotations_at_nodes(const Groups &groups) const {
  const std::size_t per_batch = discretization.per_cell * batch_size;
  NodalVector sums(discretization.nodes().n_local * dim * dim);
  for (std::size_t first = 0; first < discretization.n_points(); first += per_batch) {
    LaneMatrix<dim> sum = {};
    for (std::size_t p = first; p < first + per_batch; p += batch_size) {
      const LaneMatrix<dim> own = groups[p / batch_size].axes.rotation();
      for (int e = 0; e < dim * dim; ++e)
        sum[e / dim][e % dim] += (1 - share(p)) * own[e / dim][e % dim];
    }
    for_each_node(first, [&](const std::size_t index, const int i, const int j, const int lane) {
      sums[index] += sum[i][j][lane];
    });
  }
  discretization.nodes().condense(sums, dim * dim);
  discretization.nodes().complete(sums, dim * dim);
  return sums;
}

template <int dim>
void LinearPoints<dim>::follow_surroundings(const Groups &groups) {
  constexpr double least_turn = 1e-3;   // Newton's method must end with axes that stay
  constexpr double least_weight = 1e-6; // with no solid near, a point keeps its axes
  const NodalVector sums = rotations_at_nodes(groups);
  const std::size_t per_batch = discretization.per_cell * batch_size;
  for (std::size_t first = 0; first < discretization.n_points(); first += per_batch) {
    std::optional<LaneMatrix<dim>> around;
    for (std::size_t p = first; p < first + per_batch; p += batch_size) {
      if (!has_any(p))
        continue;
      if (!around)
        for_each_node(first, [&sum = around.emplace(), &sums](const std::size_t index, const int i, const int j, const int lane) {
          sum[i][j][lane] += sums[index];
        });
      LaneMatrix<dim> &rotation = rotations[p / batch_size], mean = *around;
      for (int e = 0; e < dim * dim; ++e)
        mean[e / dim][e % dim] += least_weight * rotation[e / dim][e % dim];
      mean = PrincipalStretches<dim>(mean).rotation();
      Lanes miss = Lanes{} + dim; // about the square of the angle between the two
      for (int d = 0; d < dim; ++d)
        miss -= dot(rotation[d], mean[d]);
      const auto turns = (miss > least_turn * least_turn) & (load_lanes(&shape.is_distorted[p]) == 0);
      for (int e = 0; e < dim * dim; ++e)
        rotation[e / dim][e % dim] = turns != 0 ? mean[e / dim][e % dim] : rotation[e / dim][e % dim];
    }
  }
}

template <int dim>
void LinearPoints<dim>::accept_step(const Groups &groups) {
  accepted.brokenness = shape.brokenness;
  accepted.is_distorted = shape.is_distorted;
  for (std::size_t p = 0; p < discretization.n_points(); p += batch_size) {
    const LaneMatrix<dim> own = groups[p / batch_size].axes.rotation(), &given = rotations[p / batch_size];
    for (int e = 0; e < dim * dim; ++e)
      store_lanes((share(p) > 0 ? given[e / dim][e % dim] : own[e / dim][e % dim]) - (e / dim == e % dim ? 1. : 0.),
                  &accepted.rotation[e][p]);
  }
}

template class LinearPoints<2>;
template class LinearPoints<3>;
} // namespace Embrittle
