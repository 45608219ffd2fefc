#include "front_integrals.h"

#include "discretization/cell_loops.h"
#include "discretization/slits.h"
#include "fracture/configurational_forces.h"
#include "materials/plane_modulus.h"
#include "mode_split.h"

namespace Embrittle {
using dealii::Point;
using dealii::Tensor;

namespace {
constexpr double plateau = 0.5; ///< the share of the ring that moves as one with the tip
} // namespace

template <int dim>
FrontIntegrals<dim>::FrontIntegrals(const Problems<dim> &problems, const CrackFront<dim> &front,
                                    const FrontCells<dim> &cells)
    : problems(problems), discretization(problems.discretization), points(front.points),
      neighbours(points.size()) {
  constexpr double reach = 3.5; // in deviations
  for (const FrontPoint<dim> &point : points)
    widths.push_back(cells.width_at(point));
  for (std::size_t i = 0; i < points.size(); ++i)
    for (std::size_t j = 0; j < points.size(); ++j)
      if (points[i].crack == points[j].crack && points[i].ahead * points[j].ahead > 0 &&
          points[i].position.distance(points[j].position) < reach * widths[j])
        neighbours[i].push_back(j);

  const auto add = [&](const std::size_t index, const Point<dim> &position,
                       std::vector<Member> &members) {
    const std::size_t nearest = front.nearest(position);
    const FrontPoint<dim> &point = points[nearest];
    const Tensor<1, dim> arm = position - point.position;
    const double ring = cells.ring_at(point),
                 radius = std::hypot(arm * point.ahead, arm * point.normal);
    if (arm.norm() < 1.5 * ring && radius < ring)
      members.push_back(
          {index, nearest, radius / ring, std::atan2(arm * point.normal, arm * point.ahead)});
  };
  for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i)
    if (!discretization.nodes().is_hanging(i))
      add(i, discretization.node_positions[i], nodes);
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    const Point<dim> centre = discretization.cells[c]->center();
    const FrontPoint<dim> &point = points[front.nearest(centre)];
    for (unsigned int q = 0; centre.distance(point.position) <
                                 2 * cells.ring_at(point) + discretization.cell_sizes[c] &&
                             q < discretization.per_cell;
         ++q)
      add(discretization.point_index(c, q), discretization.points[discretization.point_index(c, q)],
          gauss_points);
  }

  // Between two materials, it is the compliances that add.
  const Elasticity<dim> &elasticity = problems.elasticity();
  PointVector compliance(discretization.n_points());
  for (const Member &member : gauss_points)
    compliance[member.index] =
        1 / plane_modulus(problems.specimen.kinematics, elasticity.lambda[member.index],
                          elasticity.mu[member.index]);
  const std::vector<double> shear_moduli = means(elasticity.mu);
  for (const double mean : means(compliance)) {
    tearing_scales.push_back(1 / std::sqrt(2 * mean * shear_moduli[plane_moduli.size()]));
    plane_moduli.push_back(1 / mean);
  }
}

template <int dim>
double FrontIntegrals<dim>::weight_for(const std::size_t point, const Point<dim> &on_front) const {
  return std::exp(-on_front.distance_square(points[point].position) /
                  (2 * widths[point] * widths[point]));
}

template <int dim>
std::vector<double> FrontIntegrals<dim>::smoothed(std::vector<double> gathered) const {
  dealii::Utilities::MPI::sum(gathered, discretization.communicator, gathered);
  std::vector<double> sums(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    for (const std::size_t j : neighbours[i])
      sums[j] += weight_for(j, points[i].position) * gathered[i];
  return sums;
}

template <int dim>
std::vector<double> FrontIntegrals<dim>::means(const PointVector &values) const {
  std::vector<double> sums(points.size()), volumes(points.size());
  for (const Member &member : gauss_points) {
    const double weight = discretization.weights[member.index] * std::pow(1 - member.radius, 2);
    sums[member.point] += weight * values[member.index];
    volumes[member.point] += weight;
  }
  sums = smoothed(sums);
  volumes = smoothed(volumes);
  std::transform(sums.begin(), sums.end(), volumes.begin(), sums.begin(), std::divides<>());
  return sums;
}

template <int dim>
std::vector<double> FrontIntegrals<dim>::largest(const PointVector &values) const {
  std::vector<double> own(points.size(), -infinity), result = own;
  for (const Member &member : gauss_points)
    if (member.radius < plateau)
      own[member.point] = std::max(own[member.point], values[member.index]);
  dealii::Utilities::MPI::max(own, discretization.communicator, own);
  for (std::size_t i = 0; i < points.size(); ++i)
    for (const std::size_t j : neighbours[i])
      if (points[i].position.distance(points[j].position) <= widths[j])
        result[j] = std::max(result[j], own[i]);
  return result;
}

template <int dim>
std::array<NodalVector, dim> FrontIntegrals<dim>::forces_along_surfaces() const {
  const Specimen<dim> &specimen = problems.specimen;
  const std::size_t n = discretization.nodes().n_local;
  std::array<NodalVector, dim> forces;
  for (unsigned int d = 0; d < dim; ++d) {
    const bool is_moved = std::any_of(points.begin(), points.end(), [&](const auto &point) {
      return std::abs(point.ahead[d]) > 1e-9;
    });
    forces[d] = is_moved ? configurational_forces(problems, d) : NodalVector(n);
  }
  std::vector<bool> is_free = Slits<dim>(discretization).faces();
  is_free.flip();
  for (const auto &mirror : specimen.symmetry_planes) {
    std::vector<bool> in_plane;
    for (const auto &[cell, number] : discretization.boundary_faces)
      in_plane.push_back(specimen.symmetry_plane_at(discretization.cells[cell], number) == &mirror);
    const NodalVector marks = nodes_on(discretization, in_plane);
    for (std::size_t i = 0; i < n; ++i)
      forces[mirror.component][i] *= 1 - marks[i];
    in_plane.flip();
    is_free = intersection(is_free, in_plane);
  }
  NodalVector normals(n * dim);
  const SurfaceIntegrator<dim> surface(discretization);
  for (unsigned int d = 0; d < dim; ++d)
    surface.integrate(
        is_free, [&](std::size_t, const FacePoint<dim> &point) { return point.normal[d]; }, normals,
        dim, d);
  discretization.nodes().send_to_owners(normals, dim, dealii::VectorOperation::add);
  for (const Member &node : nodes) {
    double along = 0, square = 0;
    for (unsigned int d = 0; d < dim; ++d) {
      along += forces[d][node.index] * normals[node.index * dim + d];
      square += std::pow(normals[node.index * dim + d], 2);
    }
    for (unsigned int d = 0; d < dim && square > 0; ++d)
      forces[d][node.index] -= along / square * normals[node.index * dim + d];
  }
  return forces;
}

template <int dim>
std::vector<double> FrontIntegrals<dim>::energy_release() const {
  const std::array<NodalVector, dim> forces = forces_along_surfaces();
  std::vector<double> release(points.size()), areas(points.size());
  for (const Member &node : nodes) {
    const FrontPoint<dim> &point = points[node.point];
    double work = 0;
    for (unsigned int d = 0; d < dim; ++d)
      work += forces[d][node.index] * point.ahead[d];
    work *= std::min((1 - node.radius) / (1 - plateau), 1.0);
    const Tensor<1, dim> arm = discretization.node_positions[node.index] - point.position;
    const Point<dim> foot = point.position + arm - (arm * point.ahead) * point.ahead -
                            (arm * point.normal) * point.normal;
    for (const std::size_t j : neighbours[node.point])
      release[j] += weight_for(j, foot) * work;
  }
  dealii::Utilities::MPI::sum(release, discretization.communicator, release);
  // A crack in a plane of symmetry is its own image.
  for (std::size_t i = 0; i < points.size(); ++i)
    for (const std::size_t j : neighbours[i])
      areas[j] += weight_for(j, points[i].position) * points[i].length *
                  discretization.circumference(points[i].position) /
                  (points[i].is_in_mirror ? 2 : 1);
  std::transform(release.begin(), release.end(), areas.begin(), release.begin(), std::divides<>());
  return release;
}

template <int dim>
std::vector<Tensor<2, dim>> FrontIntegrals<dim>::mean_gradients() const {
  std::vector<Tensor<2, dim>> gradients(points.size());
  if (std::all_of(points.begin(), points.end(),
                  [](const auto &point) { return point.is_in_mirror; }))
    return gradients;
  PointVector sound(discretization.n_points()), values = sound;
  for (const Member &member : gauss_points)
    sound[member.index] = 1 - problems.phase_field().severed[member.index];
  const std::vector<double> shares = means(sound);
  for (unsigned int i = 0; i < dim; ++i)
    for (unsigned int j = 0; j < dim; ++j) {
      for (const Member &member : gauss_points)
        values[member.index] =
            sound[member.index] * problems.elasticity().gradient[i][j][member.index];
      const std::vector<double> mean = means(values);
      for (std::size_t k = 0; k < points.size(); ++k)
        gradients[k][i][j] = points[k].is_in_mirror ? 0 : mean[k] / shares[k];
    }
  return gradients;
}

template <int dim>
ModeIntensities FrontIntegrals<dim>::mode_densities(const Member &member, const double pressure,
                                                    const Tensor<2, dim> &mean_gradient) const {
  const Elasticity<dim> &elasticity = problems.elasticity();
  const FrontPoint<dim> &point = points[member.point];
  const std::size_t p = member.index;
  Tensor<2, dim> frame, stress, gradient;
  frame[0] = point.ahead;
  frame[1] = point.normal;
  for (int s = 0; s < n_strain_components<dim>; ++s)
    if (const auto [i, j] = mandel_indices[s]; j < dim) {
      stress[i][j] = stress[j][i] = elasticity.stress[s][p] * (i == j ? 1 : M_SQRT1_2);
      gradient[i][j] = elasticity.gradient[i][j][p];
      gradient[j][i] = elasticity.gradient[j][i][p];
    }
  // Without the uniform state of the fluid's pressure, the faces are free.
  const Tensor<2, dim> uniform =
      pressure * (1 - problems.phase_field().severed[p]) * dealii::unit_symmetric_tensor<dim>();
  stress += uniform;
  const double lambda =
      in_plane_lambda(problems.specimen.kinematics, elasticity.lambda[p], elasticity.mu[p]);
  gradient += uniform / (2 * (lambda + elasticity.mu[p]));
  // A uniform gradient adds nothing to a whole ring, but for the error of the quadrature. A body
  // may turn by far more than it strains.
  gradient -= mean_gradient;
  if constexpr (dim == 3)
    frame[2] = dealii::cross_product_3d(point.ahead, point.normal);
  stress = frame * stress * transpose(frame);
  gradient = frame * gradient * transpose(frame);
  const auto in_plane = [](const Tensor<2, dim> &of) {
    return Tensor<2, 2>({{of[0][0], of[0][1]}, {of[1][0], of[1][1]}});
  };
  const auto [opening, sliding] = interaction_densities(
      in_plane(stress), in_plane(gradient), member.radius, member.angle, lambda, elasticity.mu[p]);
  ModeIntensities result({opening, sliding, 0});
  if constexpr (dim == 3)
    result[2] = tearing_density(Tensor<1, 2>({stress[2][0], stress[2][1]}), gradient[2][0],
                                member.radius, member.angle, elasticity.mu[p]) /
                tearing_scales[member.point];
  return point.is_in_mirror ? ModeIntensities({result[0], 0, 0}) : result;
}

template <int dim>
auto FrontIntegrals<dim>::read() const -> std::vector<Reading> {
  std::array<std::vector<double>, 3> moments;
  moments.fill(std::vector<double>(points.size()));
  PointVector pressures(discretization.n_points());
  for (const Member &member : gauss_points)
    pressures[member.index] = problems.elasticity().applied_forces().fluid_pressure(
        discretization.cell_of_point(member.index));
  const std::vector<double> face_pressures = largest(pressures);
  const std::vector<Tensor<2, dim>> gradients = mean_gradients();
  for (const Member &member : gauss_points) {
    const ModeIntensities densities =
        mode_densities(member, face_pressures[member.point], gradients[member.point]);
    for (unsigned int mode = 0; mode < 3; ++mode)
      moments[mode][member.point] += discretization.weights[member.index] * densities[mode];
  }
  const std::vector<double> release = energy_release();
  std::vector<Reading> readings(points.size());
  for (unsigned int mode = 0; mode < 3; ++mode) {
    const std::vector<double> sums = smoothed(moments[mode]);
    for (std::size_t i = 0; i < points.size(); ++i) {
      readings[i].square = release[i] * plane_moduli[i] / 1000;
      readings[i].modes[mode] = sums[i];
    }
  }
  return readings;
}

template class FrontIntegrals<2>;
template class FrontIntegrals<3>;

} // namespace Embrittle
