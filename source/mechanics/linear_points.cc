#include "linear_points.h"

namespace Embrittle {

template <int dim>
LinearPoints<dim>::LinearPoints(const Discretization<dim> &discretization, State<dim> &state,
                                Deformation<dim> &shape)
    : discretization(discretization), shape(shape) {
  using Kind = typename State<dim>::Kind;
  state.add("is broken", Kind::history, accepted.is_broken);
  state.add("is distorted", Kind::history, accepted.is_distorted);
  for (int e = 0; e < dim * dim; ++e)
    state.add("rotation " + std::to_string(e), Kind::history, accepted.rotation[e]);
}

template <int dim>
void LinearPoints<dim>::reset() {
  for (PointVector *marks : {&accepted.is_broken, &accepted.is_distorted})
    for (double &mark : *marks)
      mark = std::round(mark);
  shape.brokenness = accepted.is_broken;
  shape.is_distorted = accepted.is_distorted;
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
  const auto is_regular =
      (volume < most) & (volume * most > 1) & (stretches[0] < of_aspect * stretches.back());
  store_lanes((is_regular | (load_lanes(&shape.brokenness[p]) > 0)) != 0
                  ? load_lanes(&shape.is_distorted[p])
                  : Lanes{} + 1,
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
bool LinearPoints<dim>::follow_iterate(const PointVector &degradation, const Groups &groups) {
  // Between these degradations, the elastic strain at the strength goes from a tenth to far past 1.
  constexpr double still_solid = 0.05, all_crack = 0.002;
  bool has_changed = false;
  for (std::size_t p = 0; p < degradation.size(); ++p) {
    const double share = std::clamp((still_solid - degradation[p]) / (still_solid - all_crack),
                                    accepted.is_broken[p], 1.0);
    has_changed = std::exchange(shape.brokenness[p], share) != share || has_changed;
  }
  constexpr double drawn = 10; // about the aspect of a point; an iterate may overshoot any other
  for (std::size_t p = 0; p < degradation.size() && !are_all; p += batch_size) {
    const LogarithmicStrain<dim> &group = groups[p / batch_size];
    const auto buckles =
        (share(p) == 0) & (dot(group.map, group.map) > drawn) & group.is_beyond_reach();
    for (unsigned int lane = 0; lane < batch_size; ++lane)
      if (buckles[lane] != 0) {
        shape.is_distorted[p + lane] = 1;
        has_changed = true;
      }
  }
  return has_changed;
}

template <int dim>
template <typename Visit>
void LinearPoints<dim>::for_each_node(const std::size_t batch, const Visit &visit) const {
  const std::size_t first_cell = batch * batch_size;
  for (unsigned int lane = 0; lane < batch_size && first_cell + lane < discretization.n_cells();
       ++lane)
    for (unsigned int k = 0; k < discretization.per_cell; ++k)
      for (int e = 0; e < dim * dim; ++e)
        visit(discretization.node_index(first_cell + lane, k) * dim * dim + e, e / dim, e % dim,
              lane);
}

template <int dim>
std::vector<LaneMatrix<dim>> LinearPoints<dim>::turns_of_surroundings(const Groups &groups) const {
  constexpr int n_cells_away = 5; // the middle of a crack is so far from the solid, on fine cells
  const std::size_t per_batch = discretization.per_cell * batch_size;
  std::vector<LaneMatrix<dim>> sums(discretization.n_batches());
  for (std::size_t p = 0; p < discretization.n_points(); p += batch_size) {
    const LaneMatrix<dim> now = groups[p / batch_size].axes.rotation();
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        sums[p / per_batch][i][j] += (1 - share(p)) * dot(now[i], rotations[p / batch_size][j]);
  }
  for (int pass = 0; pass < n_cells_away; ++pass) {
    NodalVector at_nodes(discretization.nodes().n_local * dim * dim);
    for (std::size_t batch = 0; batch < sums.size(); ++batch)
      for_each_node(batch, [&](const std::size_t index, const int i, const int j, const int lane) {
        at_nodes[index] += sums[batch][i][j][lane];
      });
    discretization.nodes().condense(at_nodes, dim * dim);
    discretization.nodes().complete(at_nodes, dim * dim);
    for (std::size_t batch = 0; batch < sums.size(); ++batch)
      for_each_node(batch, [&](const std::size_t index, const int i, const int j, const int lane) {
        sums[batch][i][j][lane] += at_nodes[index];
      });
  }
  for (LaneMatrix<dim> &sum : sums) {
    for (int d = 0; d < dim; ++d)
      sum[d][d] += 1;
    sum = PrincipalStretches<dim>(sum).rotation();
  }
  return sums;
}

template <int dim>
void LinearPoints<dim>::accept_step(const Groups &groups) {
  for (double &share : shape.brokenness)
    share = std::ceil(share);
  accepted.is_broken = shape.brokenness;
  accepted.is_distorted = shape.is_distorted;
  const bool has_crack = largest_value(shape.brokenness, discretization.communicator) > 0;
  const std::vector<LaneMatrix<dim>> turns =
      has_crack ? turns_of_surroundings(groups)
                : std::vector(discretization.n_batches(), unit_matrix<dim>());
  for (std::size_t p = 0; p < discretization.n_points(); p += batch_size) {
    const LaneMatrix<dim> own = groups[p / batch_size].axes.rotation(),
                          &before = rotations[p / batch_size];
    const LaneMatrix<dim> &turn = turns[p / batch_size / discretization.per_cell];
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j) {
        Lanes turned = {};
        for (int k = 0; k < dim; ++k)
          turned += turn[i][k] * before[k][j];
        const Lanes entry = load_lanes(&shape.is_distorted[p]) > 0 ? before[i][j]
                            : share(p) > 0                         ? turned
                                                                   : own[i][j];
        store_lanes(entry - (i == j ? 1. : 0.), &accepted.rotation[i * dim + j][p]);
      }
  }
}

template class LinearPoints<2>;
template class LinearPoints<3>;
} // namespace Embrittle
