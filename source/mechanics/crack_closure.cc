#include "crack_closure.h"

#include "discretization/cell_loops.h"
#include "materials/plane_modulus.h"
#include "materials/stretch_energy.h"

namespace Embrittle {
namespace {
/// Material with less damage has no stiffness worth giving back.
constexpr double least_loss = 1e-3;

/// In one step. Loads that turn need one, and without a limit the iteration could cycle.
constexpr unsigned int most_releases = 2;

/// Weighs the core of a crack, and hardly its flanks, which an open crack too may compress.
double core_weight(const double degradation) {
  return dealii::Utilities::fixed_power<8>(1 - degradation);
}
} // namespace

template <int dim>
CrackClosure<dim>::CrackClosure(const Discretization<dim> &discretization,
                                const double length_scale)
    : discretization(&discretization), length_scale(length_scale) {}

template <int dim>
std::vector<double> CrackClosure<dim>::smoothed(const std::vector<double> &by_cell) const {
  const unsigned int n = discretization->per_cell;
  CellNodeVector values(discretization->n_cell_nodes());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = by_cell[i / n];
  const NodalVector at_nodes = discretization->average_at_nodes(values);
  constexpr unsigned int n_vertices = 1 << dim;
  std::vector<double> result(by_cell.size());
  for (unsigned int v = 0; v < n_vertices; ++v) {
    const unsigned int k = discretization->node_of_vertex(v);
    for (std::size_t c = 0; c < result.size(); ++c)
      result[c] += at_nodes[discretization->node_index(c, k)] / n_vertices;
  }
  return result;
}

template <int dim>
auto CrackClosure<dim>::measure_openings(const StrainAt &strain_at, const PointVector &degradation,
                                         const PointVector &mu) const -> Openings {
  const std::size_t n_cells = discretization->n_cells();
  const PointVector is_void = discretization->fields()["_void"].values();
  std::vector<double> opening(n_cells), weights(n_cells);
  std::vector<MandelVector<dim>> means(n_cells);
  double total = 0;
  for (std::size_t c = 0; c < n_cells; ++c) {
    const double least = least_in_cell(*discretization, degradation, c);
    if (least > 1 - least_loss || is_void[discretization->point_index(c, 0)] != 0)
      continue;
    MandelVector<dim> &mean = means[c];
    double volume = 0;
    for (unsigned int q = 0; q < discretization->per_cell; ++q) {
      const std::size_t p = discretization->point_index(c, q);
      mean += discretization->weights[p] * (1 - degradation[p]) * strain_at(p);
      volume += discretization->weights[p];
    }
    mean /= volume;
    for (int d = 0; d < dim; ++d)
      opening[c] += mean[d];
    weights[c] = core_weight(least) * mu[discretization->point_index(c, 0)] * volume;
    total += weights[c] * mean.norm_square();
  }
  return {std::move(means), smoothed(opening), std::move(weights), total};
}

template <int dim>
bool CrackClosure<dim>::find_shut_cells(const StrainAt &strain_at, const PointVector &degradation,
                                        const PointVector &mu, const double negligible) {
  Openings cells = measure_openings(strain_at, degradation, mu);
  const bool has_opened = n_releases < most_releases && release_open_cells(cells);
  for (const ShutCell &known : shut_cells)
    cells.weights[known.cell] = 0;
  std::vector<ShutCell> found;
  std::vector<double> sums = {0, cells.own_total}; // the first is of the squares of the new overlap
  for (std::size_t c = 0; c < discretization->n_cells(); ++c)
    if (cells.weights[c] > 0 && cells.opening[c] < 0) {
      sums[0] += cells.weights[c] * cells.opening[c] * cells.opening[c];
      found.push_back({c, {}, 0});
    }
  dealii::Utilities::MPI::sum(sums, discretization->communicator, sums);
  // In a step that starts with contact, the cells that bear it overlap by next to nothing.
  const bool goes_on = is_on != 0 && !dealii::Utilities::MPI::logical_or(
                                         !shut_cells.empty(), discretization->communicator);
  const double tolerated = tolerated_overlap * sums[1] + negligible;
  const bool matters = sums[0] > tolerated;
  if (!matters && !goes_on)
    return has_opened;
  shut_cells.insert(shut_cells.end(), found.begin(), found.end());
  find_normals();
  if (is_on == 0 && overlap_across(cells) <= tolerated) {
    shut_cells.clear();
    return false;
  }
  is_on = 1;
  return matters || has_opened;
}

template <int dim>
double CrackClosure<dim>::overlap_across(const Openings &cells) const {
  double sum = 0;
  for (const auto &[c, across, doubt] : shut_cells) {
    // On a free flank these two have opposite signs, by Poisson's contraction.
    const double dilatation = cells.opening[c] + (dim == 2 ? cells.means[c][2] : 0);
    const double stretch = (1 - doubt) * (cells.means[c] * across) + doubt * dilatation;
    sum += cells.weights[c] * std::pow(std::min(std::max(stretch, dilatation), 0.0), 2);
  }
  return dealii::Utilities::MPI::sum(sum, discretization->communicator);
}

template <int dim>
bool CrackClosure<dim>::release_open_cells(const Openings &cells) {
  if (is_on == 0)
    return false;
  const auto is_open = [&](const ShutCell &shut) { return cells.opening[shut.cell] > 0; };
  std::vector<double> sums = {0, cells.own_total};
  for (const ShutCell &shut : shut_cells)
    sums[0] += is_open(shut) ? cells.weights[shut.cell] * std::pow(cells.opening[shut.cell], 2) : 0;
  dealii::Utilities::MPI::sum(sums, discretization->communicator, sums);
  constexpr double telling_share = 0.1; // of all opening, squared
  if (sums[0] <= telling_share * sums[1])
    return false;
  shut_cells.erase(std::remove_if(shut_cells.begin(), shut_cells.end(), is_open), shut_cells.end());
  ++n_releases;
  return true;
}

/// The first principal axis of grad phi x grad phi, which has no sign to cancel across the crack.
template <int dim>
void CrackClosure<dim>::find_normals() {
  typename Discretization<dim>::Gradient slope;
  discretization->evaluate(discretization->fields()["phase_field"].values(), 1, 0, nullptr, &slope);
  std::array<std::vector<double>, n_strain_components<dim>> structure;
  for (int s = 0; s < n_strain_components<dim>; ++s) {
    structure[s].resize(discretization->n_cells());
    const auto [i, j] = mandel_indices[s];
    if (j >= dim)
      continue;
    for (std::size_t c = 0; c < structure[s].size(); ++c)
      for (unsigned int q = 0; q < discretization->per_cell; ++q) {
        const std::size_t p = discretization->point_index(c, q);
        structure[s][c] += (s < 3 ? 1 : M_SQRT2) * slope[i][p] * slope[j][p];
      }
    structure[s] = smoothed(smoothed(structure[s])); // over the steps of a slanting crack
  }
  constexpr double gentle_slope = 0.1; // over the length scale; a crack has about 1
  for (ShutCell &shut : shut_cells) {
    MandelVector<dim> tensor;
    for (int s = 0; s < n_strain_components<dim>; ++s)
      tensor[s] = structure[s][shut.cell] / discretization->per_cell;
    shut.across = PrincipalAxes<dim>(tensor).basis[0];
    shut.doubt = std::max(1 - trace_of(tensor) * std::pow(length_scale / gentle_slope, 2), 0.0);
  }
}

template <int dim>
void CrackClosure<dim>::add_response(const StrainAt &strain_at, const PointVector &degradation,
                                     const PointVector &lambda, const PointVector &mu,
                                     PointTensors<dim> &stress, PointVector &energy_density,
                                     Stiffness *tangent) {
  constexpr double flank = 0.25; // the degradation beyond the core of a crack
  const bool is_plane_strain = discretization->specimen.kinematics == Kinematics::plane_strain;
  core_energy = 0;
  for (const ShutCell &shut : shut_cells)
    for (unsigned int q = 0; q < discretization->per_cell; ++q) {
      const std::size_t p = discretization->point_index(shut.cell, q);
      const double lost =
          std::max(1 - degradation[p], 0.0) *
          plane_modulus(is_plane_strain ? Kinematics::plane_strain : Kinematics::plane_stress,
                        lambda[p], mu[p]);
      const double on_flank = std::clamp(degradation[p] / flank, shut.doubt, 1.0);
      MandelVector<dim> squeeze = -strain_at(p);
      if (dim == 2)
        squeeze[2] = 0;

      ElasticResponse<dim> contact;
      add_stretch_energy<dim>(squeeze, on_flank * lost, tangent != nullptr, contact);
      if (const double overlap = squeeze * shut.across; overlap > 0) {
        const double modulus = (1 - on_flank) * lost;
        contact.energy += modulus / 2 * overlap * overlap;
        contact.stress += modulus * overlap * shut.across;
        contact.tangent += modulus * dealii::outer_product(shut.across, shut.across);
      }
      if (dim == 2)
        contact.tangent[2][2] = 0;

      energy_density[p] += contact.energy;
      core_energy += core_weight(degradation[p]) * discretization->weights[p] * contact.energy;
      for (int s = 0, entry = 0; s < n_strain_components<dim>; ++s) {
        stress[s][p] -= contact.stress[s];
        for (int t = 0; tangent != nullptr && t <= s; ++t)
          tangent->entries[entry++][p] += contact.tangent[s][t];
      }
    }
}

template <int dim>
void CrackClosure<dim>::release_if_open(const double energy) {
  constexpr double idle_share = 1e-7;
  if (is_on == 0 ||
      dealii::Utilities::MPI::sum(core_energy, discretization->communicator) > idle_share * energy)
    return;
  is_on = 0;
  shut_cells.clear();
}

template class CrackClosure<2>;
template class CrackClosure<3>;

} // namespace Embrittle
