#include "slit_contact.h"

#include "crack_closure.h"
#include "discretization/deformation.h"
#include "discretization/slits.h"
#include "geometry/slit_faces.h"

#include <deal.II/numerics/rtree.h>

#include <boost/serialization/vector.hpp>

namespace Embrittle {
namespace {
/// The springs are as stiff as a layer of the solid that is this share of the slit's size. Its
/// faces then overlap by about a thousandth of what they would without. Stiffer ones only cost
/// iterations, since the preconditioner does not know them.
constexpr double layer_share = 0.005;
/// No wider gap, as a share of that size, shuts while strains are small.
constexpr double widest_gap_share = 0.02;

/// The point of the unit cell, on one of its faces, that is across from a position; none if that
/// lies beside the face.
template <int dim>
std::optional<dealii::Point<dim>>
project_on_face(const typename Discretization<dim>::Cell &cell, const unsigned int face,
                const dealii::Point<dim> &position, const dealii::Tensor<1, dim> &normal) {
  using Info = dealii::GeometryInfo<dim>;
  const unsigned int axis = face / 2;
  dealii::Point<dim> unit;
  for (unsigned int d = 0; d < dim; ++d)
    unit[d] = d == axis ? face % 2 : 0.5;
  for (unsigned int iteration = 0; iteration < (dim == 2 ? 1 : 4); ++iteration) {
    dealii::Tensor<1, dim> miss = position;
    dealii::Tensor<2, dim> jacobian;
    for (const unsigned int v : cell->vertex_indices()) {
      const dealii::Tensor<1, dim> vertex = cell->vertex(v);
      miss -= Info::d_linear_shape_function(unit, v) * vertex;
      jacobian += dealii::outer_product(vertex, Info::d_linear_shape_function_gradient(unit, v));
    }
    for (unsigned int d = 0; d < dim; ++d)
      jacobian[d][axis] = normal[d];
    unit += dealii::invert(jacobian) * miss;
    unit[axis] = face % 2;
  }
  return Info::is_inside_unit_cell(unit, 1e-9) ? std::optional(unit) : std::nullopt;
}
} // namespace

/// A Gauss point of a slit's face.
template <int dim>
struct SlitPoint {
  dealii::Point<dim> position;
  dealii::Tensor<1, dim> normal;
  double spring = 0, face_size = 0, reach = 0;
  bool faces_its_image = false;

  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/) {
    archive &position &normal &spring &face_size &reach &faces_its_image;
  }
};

template <int dim>
SlitContact<dim>::SlitContact(const Discretization<dim> &discretization)
    : discretization(discretization), surface(discretization) {}

template <int dim>
void SlitContact<dim>::setup(const PointVector &mu) {
  moduli.clear();
  for (const auto &face : discretization.boundary_faces)
    moduli.push_back(2 * mu[discretization.point_index(face.cell, 0)]);
  is_paired.reset();
  sides.clear();
}

template <int dim>
void SlitContact<dim>::pair_faces() {
  if (std::exchange(is_paired, is_on != 0) == (is_on != 0))
    return;
  MPI_Comm communicator = discretization.communicator;
  const SlitFaces<dim> &coarse = *discretization.specimen.slits;
  const Slits<dim> slits(discretization);
  const auto face_at = [&](const std::size_t f) {
    const auto [cell, number] = discretization.boundary_faces[f];
    return std::pair(discretization.cells[cell], number);
  };

  sides.clear();
  std::vector<SlitPoint<dim>> own;
  std::vector<std::pair<dealii::BoundingBox<dim>, std::size_t>> boxes;
  const unsigned int per_face = discretization.per_cell / (discretization.degree + 1);
  unsigned int n_points = 0;
  const auto add_probe = [&](const std::size_t f, const FacePoint<dim> &point) {
    const bool is_middle = n_points++ % per_face == per_face / 2;
    const auto [cell, number] = face_at(f);
    if (is_middle)
      boxes.emplace_back(cell->face(number)->bounding_box(), f);
    if (!is_middle && is_on == 0)
      return 0.0;
    const double size = coarse.sizes[*slits.slit_of_face[f]];
    const bool is_mirrored = coarse.faces_its_image(cell, number);
    sides.push_back({own.size(), discretization.boundary_faces[f].cell,
                     (is_mirrored ? -2. : -1.) * point.normal, *point.shape_values});
    own.push_back({point.position, point.normal, moduli[f] * point.weight / (layer_share * size),
                   cell->face(number)->diameter(), widest_gap_share * size, is_mirrored});
    return 0.0;
  };
  NodalVector unused(discretization.nodes().n_local);
  surface.integrate(slits.faces(), add_probe, unused, 1, 0);

  std::vector<SlitPoint<dim>> probes;
  const auto by_rank = dealii::Utilities::MPI::all_gather(communicator, own);
  for (unsigned int rank = 0; rank < by_rank.size(); ++rank) {
    if (rank == dealii::Utilities::MPI::this_mpi_process(communicator))
      for (Side &side : sides)
        side.gap += probes.size();
    probes.insert(probes.end(), by_rank[rank].begin(), by_rank[rank].end());
  }

  // For each probe: how many faces are across from it, and the sums of their gaps and sizes.
  std::vector<double> found(3 * probes.size());
  const std::size_t n_own = sides.size();
  const auto tree = dealii::pack_rtree(boxes);
  for (std::size_t g = 0; g < probes.size(); ++g) {
    const SlitPoint<dim> &probe = probes[g];
    if (probe.faces_its_image)
      continue;
    dealii::BoundingBox<dim> ray(std::vector{probe.position - 0.1 * probe.face_size * probe.normal,
                                             probe.position + probe.reach * probe.normal});
    ray.extend(1e-6 * probe.face_size);
    std::vector<std::pair<dealii::BoundingBox<dim>, std::size_t>> near;
    tree.query(boost::geometry::index::intersects(ray), std::back_inserter(near));
    for (const auto &candidate : near) {
      const auto [cell, number] = face_at(candidate.second);
      if (outward_normal<dim>(cell, number) * probe.normal > -SlitTips<dim>::least_alignment)
        continue;
      const auto unit = project_on_face<dim>(cell, number, probe.position, probe.normal);
      if (!unit)
        continue;
      const Side &side =
          sides.emplace_back(Side{g, discretization.boundary_faces[candidate.second].cell,
                                  probe.normal, discretization.shape_values(*unit)});
      found[3 * g] += 1;
      for (unsigned int k = 0; k < discretization.per_cell; ++k)
        found[3 * g + 1] +=
            side.shape_values[k] * probe.normal *
            (discretization.node_positions[discretization.node_index(side.cell, k)] -
             probe.position);
      found[3 * g + 2] += cell->face(number)->diameter();
    }
  }
  dealii::Utilities::MPI::sum(found, communicator, found);
  for (std::size_t i = n_own; i < sides.size(); ++i)
    sides[i].direction /= found[3 * sides[i].gap];

  for (std::vector<double> *values : {&first_gaps, &springs, &tangent_springs, &tensions})
    values->assign(probes.size(), 0);
  for (std::size_t g = 0; g < probes.size(); ++g)
    if (probes[g].faces_its_image) {
      springs[g] = probes[g].spring / 2; // the weight has the image in it
    } else if (const double n_found = found[3 * g]; n_found > 0) {
      const double ratio = found[3 * g + 2] / n_found / probes[g].face_size;
      first_gaps[g] = std::max(found[3 * g + 1] / n_found, 0.0);
      springs[g] = probes[g].spring * std::clamp(0.5 + std::log2(ratio), 0.0, 1.0);
    }
}

template <int dim>
std::vector<double> SlitContact<dim>::widening(const NodalVector &field) const {
  std::vector<double> result(springs.size());
  for (const Side &side : sides)
    for (unsigned int k = 0; k < discretization.per_cell; ++k)
      for (unsigned int d = 0; d < dim; ++d)
        result[side.gap] += side.shape_values[k] * side.direction[d] *
                            field[discretization.node_index(side.cell, k) * dim + d];
  dealii::Utilities::MPI::sum(result, discretization.communicator, result);
  return result;
}

template <int dim>
void SlitContact<dim>::spread(const std::vector<double> &by_gap, NodalVector &forces) const {
  for (const Side &side : sides)
    for (unsigned int k = 0; by_gap[side.gap] != 0 && k < discretization.per_cell; ++k)
      for (unsigned int d = 0; d < dim; ++d)
        forces[discretization.node_index(side.cell, k) * dim + d] +=
            by_gap[side.gap] * side.shape_values[k] * side.direction[d];
}

template <int dim>
bool SlitContact<dim>::watch(const NodalVector &displacement, const double negligible) {
  if (is_on != 0)
    return false;
  pair_faces();
  const std::vector<double> moved = widening(displacement);
  double overlap = 0, all = 0;
  for (std::size_t g = 0; g < moved.size(); ++g) {
    overlap += layer_share * springs[g] * std::pow(std::min(first_gaps[g] + moved[g], 0.0), 2);
    all += layer_share * springs[g] * moved[g] * moved[g];
  }
  is_on = overlap > tolerated_overlap * all + negligible ? 1 : 0;
  return is_on != 0;
}

template <int dim>
void SlitContact<dim>::release_if_open() {
  if (std::all_of(tensions.begin(), tensions.end(), [](const double each) { return each == 0; }))
    is_on = 0;
}

template <int dim>
double SlitContact<dim>::mean_turn(
    const std::array<typename Discretization<dim>::Gradient, dim> &gradient) const {
  std::vector<double> sums(2); // of the force times the angle, and of the force
  for (const Side &side : sides) {
    dealii::Tensor<2, dim> whole = dealii::unit_symmetric_tensor<dim>();
    for (unsigned int q = 0; q < discretization.per_cell; ++q)
      for (int e = 0; e < dim * dim; ++e)
        whole[e / dim][e % dim] +=
            gradient[e / dim][e % dim][discretization.point_index(side.cell, q)] /
            discretization.per_cell;
    const dealii::Tensor<1, dim> normal = Deformation<dim>::cofactors(whole) * side.direction;
    const double cosine = normal * side.direction / (normal.norm() * side.direction.norm());
    sums[0] += tensions[side.gap] * std::acos(std::clamp(cosine, -1.0, 1.0));
    sums[1] += tensions[side.gap];
  }
  dealii::Utilities::MPI::sum(sums, discretization.communicator, sums);
  return sums[1] != 0 ? sums[0] / sums[1] : 0;
}

template <int dim>
double SlitContact<dim>::compress(const NodalVector &displacement) {
  pair_faces();
  const std::vector<double> moved = widening(displacement);
  double energy = 0;
  for (std::size_t g = 0; g < moved.size(); ++g) {
    const double gap = std::min(first_gaps[g] + moved[g], 0.0);
    tensions[g] = springs[g] * gap;
    energy += tensions[g] * gap / 2;
  }
  return energy;
}

template <int dim>
void SlitContact<dim>::add_forces(NodalVector &forces) const {
  spread(tensions, forces);
}

template <int dim>
void SlitContact<dim>::renew_tangent() {
  for (std::size_t g = 0; g < springs.size(); ++g)
    tangent_springs[g] = tensions[g] < 0 ? springs[g] : 0;
}

template <int dim>
void SlitContact<dim>::add_product(const NodalVector &field, NodalVector &product) const {
  std::vector<double> pulls = widening(field);
  std::transform(pulls.begin(), pulls.end(), tangent_springs.begin(), pulls.begin(),
                 std::multiplies<>());
  spread(pulls, product);
}

template class SlitContact<2>;
template class SlitContact<3>;

} // namespace Embrittle
