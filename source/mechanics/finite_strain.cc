#include "finite_strain.h"

#include "discretization/extrapolation.h"

namespace Embrittle {
namespace {
/// No step of a flow stretches so far. The energy of a logarithm is not convex much beyond it.
constexpr double longest_stretch = 2;
/// An elastic point is rebased only to stay within that, as its stress should not know its path.
constexpr double elastic_stretch = 1.5;

/// Between these degradations, the strain turns from that of a solid to that of a crack.
constexpr double still_solid = 0.05, all_crack = 0.002;

/// A metal keeps its volume, and so does a cell in the mean. A point that has doubled or halved
/// its own is in a cell that cannot follow the flow. So is one that has been drawn to a thread.
constexpr double distorted_volume = 2, distorted_aspect = 400;

template <std::size_t size>
LaneVector<size> load_all(const std::array<PointVector, size> &vectors, const std::size_t p) {
  LaneVector<size> result;
  for (std::size_t k = 0; k < size; ++k)
    result[k] = load_lanes(&vectors[k][p]);
  return result;
}

template <int dim>
constexpr bool is_diagonal(const int entry) {
  return entry == dim * dim || entry / dim == entry % dim;
}

/// R T R^T.
template <int dim>
LaneVector<n_strain_components<dim>> rotated(const LaneMatrix<dim> &rotation,
                                             LaneVector<n_strain_components<dim>> tensor) {
  LaneMatrix<dim> full;
  for (int s = 0; s < n_strain_components<dim>; ++s)
    if (const auto [i, j] = mandel_indices[s]; j < dim)
      full[i][j] = full[j][i] = (s < 3 ? 1 : M_SQRT1_2) * tensor[s];
  for (int s = 0; s < n_strain_components<dim>; ++s)
    if (const auto [i, j] = mandel_indices[s]; j < dim)
      tensor[s] = (s < 3 ? 1 : M_SQRT2) * dot(rotation[i], times<dim>(full, rotation[j]));
  return tensor;
}
} // namespace

template <int dim>
FiniteStrain<dim>::FiniteStrain(const ProblemContext<dim> &context, Elasticity<dim> &elasticity)
    : StrainMeasure<dim>(elasticity, context.discretization),
      shape(std::make_shared<Deformation<dim>>(context.discretization, elasticity.displacement)) {
  using Kind = typename State<dim>::Kind;
  for (int e = 0; e < n_entries; ++e)
    context.state.add("base of the strain " + std::to_string(e), Kind::strain, base.map[e]);
  for (int s = 0; s < size; ++s) {
    context.state.add("rebased strain " + component_name(s), Kind::strain, base.strain[s]);
    context.state.add("nonlinear strain " + component_name(s), Kind::strain, base.beyond_linear[s]);
  }
  context.state.add("brokenness", Kind::history, base.brokenness);
  shape->conductance = [this] { return conductance(); };
  context.discretization.deformation = shape;
}

template <int dim>
void FiniteStrain<dim>::setup() {
  StrainMeasure<dim>::setup();
  const std::size_t n = this->discretization.n_points();
  groups.resize(n / batch_size);
  tangents.resize(groups.size());
  LaneMatrix<dim> identity = {};
  for (int d = 0; d < dim; ++d)
    identity[d][d] += 1;
  surrounding_rotations.assign(groups.size(), identity);
  strain.fill(PointVector(n));
  this->elasticity.conjugate_stress = strain;
  this->elasticity.nominal_stress.assign(n_entries, PointVector(n));
  volume_ratio.assign(n, 1);
  shape->brokenness = base.brokenness;
  shape->distortion.assign(n, 0);
  const bool has_thickness = this->discretization.specimen.kinematics == Kinematics::plane_stress;
  shape->thickness.assign(has_thickness ? this->discretization.n_cell_nodes() : 0, 1);
}

template <int dim>
auto FiniteStrain<dim>::gradient_at(const std::size_t p) const -> Gradient {
  Gradient gradient;
  for (int e = 0; e < n_entries; ++e)
    gradient[e] = load_lanes(e < dim * dim ? &this->elasticity.gradient[e / dim][e % dim][p]
                                           : &this->hoop_strain[p]);
  return gradient;
}

template <int dim>
auto FiniteStrain<dim>::map_at(const std::size_t p) const -> Gradient {
  Gradient map = load_all(base.map, p);
  for (int e = 0; e < n_entries; ++e)
    map[e] += is_diagonal<dim>(e) ? 1. : 0.;
  return map;
}

template <int dim>
bool FiniteStrain<dim>::is_broken(const std::size_t p) const {
  const double *first = &shape->brokenness[p];
  return std::any_of(first, first + batch_size, [](const double share) { return share > 0; });
}

template <int dim>
void FiniteStrain<dim>::decompose(const std::size_t p) {
  // Where the mesh is distorted, the shape of a point is frozen, and only its rotation goes on.
  const Lanes reach = load_lanes(&shape->distortion[p]) > 1 ? Lanes{} + 1 : Lanes{} + longest_stretch;
  groups[p / batch_size] = {gradient_at(p), map_at(p), reach, !this->inverse_radius.empty()};
}

template <int dim>
auto FiniteStrain<dim>::strain_of_group(const std::size_t p) const -> Tensor {
  const Logarithmic &group = groups[p / batch_size];
  Tensor result = group.strain();
  if (!is_broken(p))
    return result;
  const LaneMatrix<dim> stretch = sum_of_dyads<dim>(surrounding_rotations[p / batch_size],
                                                    Logarithmic::mapped(gradient_at(p), group.map));
  const Lanes share = load_lanes(&shape->brokenness[p]);
  for (int s = 0; s < size; ++s) {
    const auto [i, j] = mandel_indices[s];
    const Lanes linear = j >= dim ? group.stretches[2] - 1
                         : i == j ? stretch[i][i] - 1
                                  : M_SQRT1_2 * (stretch[i][j] + stretch[j][i]);
    result[s] += share * (linear - result[s]);
  }
  return result;
}

template <int dim>
auto FiniteStrain<dim>::slopes_at(const std::size_t p) const -> Slopes {
  const Logarithmic &group = groups[p / batch_size];
  Slopes slopes = group.slopes();
  if (!is_broken(p))
    return slopes;
  const LaneMatrix<dim> &rotation = surrounding_rotations[p / batch_size];
  const Lanes share = load_lanes(&shape->brokenness[p]);
  for (int s = 0; s < size; ++s) {
    const auto [i, j] = mandel_indices[s];
    Gradient linear = {};
    if (j >= dim)
      linear.back() = group.map.back();
    for (int e = 0; e < dim * dim && j < dim; ++e)
      linear[e] = (s < 3 ? 0.5 : M_SQRT1_2) * (rotation[e / dim][i] * group.map[e % dim * dim + j] +
                                               rotation[e / dim][j] * group.map[e % dim * dim + i]);
    for (int e = 0; e < n_entries; ++e)
      slopes[s][e] += share * (linear[e] - slopes[s][e]);
  }
  return slopes;
}

template <int dim>
void FiniteStrain<dim>::update_strain(const std::size_t p) {
  const Tensor since_base = strain_of_group(p);
  for (int s = 0; s < size; ++s)
    store_lanes(load_lanes(&base.strain[s][p]) + since_base[s], &strain[s][p]);
}

template <int dim>
void FiniteStrain<dim>::update() {
  this->differentiate(this->elasticity.displacement);
  for (std::size_t p = 0; p < this->discretization.n_points(); p += batch_size) {
    decompose(p);
    update_strain(p);
  }
}

template <int dim>
MandelVector<dim> FiniteStrain<dim>::mechanical_at(const std::size_t p) const {
  return this->elasticity.has_eigenstrain ? this->without_eigenstrain(tensor_at(strain, p), p)
                                          : tensor_at(strain, p);
}

template <int dim>
void FiniteStrain<dim>::measure_distortion(const std::size_t p) {
  const Gradient gradient = gradient_at(p);
  LaneMatrix<dim> whole = Logarithmic::matrix_of(gradient);
  for (int d = 0; d < dim; ++d)
    whole[d][d] += 1;
  const LaneVector<dim> stretches = PrincipalStretches<dim>(whole).values;
  for (unsigned int lane = 0; lane < batch_size; ++lane) {
    double volume = dim == 2 ? 1 + gradient.back()[lane] : 1;
    for (const Lanes &stretch : stretches)
      volume *= stretch[lane];
    // In plane stress the thickness is free to make up the volume, so long as there is any.
    const double most = shape->thickness.empty() ? distorted_volume : distorted_aspect;
    constexpr double inverted = 10;
    shape->distortion[p + lane] =
        volume > 0 && stretches.back()[lane] > 0
            ? std::max(std::abs(std::log(volume)) / std::log(most),
                       std::log(stretches[0][lane] / stretches.back()[lane]) /
                           std::log(distorted_aspect))
            : inverted;
  }
}

/// A new mesh has interpolated the displacement and the base apart, which a logarithm does not
/// survive to within a yield strain. So the base is set anew, to give the interpolated strain.
template <int dim>
void FiniteStrain<dim>::begin_step(const NodalVector &accepted_displacement) {
  const Discretization<dim> &discretization = this->discretization;
  this->differentiate(accepted_displacement);
  shape->brokenness = base.brokenness;
  const std::size_t per_batch = discretization.per_cell * batch_size;
  for (std::size_t first = 0; first < discretization.n_points(); first += per_batch) {
    Lanes broken = {}, moved = {};
    for (std::size_t p = first; p < first + per_batch; p += batch_size) {
      broken += load_lanes(&base.brokenness[p]);
      moved += dot(load_all(base.map, p), load_all(base.map, p));
    }
    for (std::size_t p = first; p < first + per_batch; p += batch_size) {
      measure_distortion(p);
      decompose(p);
      const Tensor since_base = groups[p / batch_size].strain();
      for (unsigned int lane = 0; lane < batch_size; ++lane) {
        const MandelVector<dim> linear = this->template linear_at<false>(p + lane);
        for (int s = 0; s < size && broken[lane] == 0 && moved[lane] > 0; ++s)
          base.strain[s][p + lane] =
              linear[s] + base.beyond_linear[s][p + lane] - since_base[s][lane];
      }
    }
  }
}

template <int dim>
void FiniteStrain<dim>::rebase(const std::size_t p) {
  const Logarithmic &group = groups[p / batch_size];
  const double least = this->elasticity.is_plastic() ? 1 : elastic_stretch;
  auto is_regular = (load_lanes(&shape->brokenness[p]) == 0) & (group.reach > 1);
  decltype(is_regular) is_due = {};
  for (int i = 0; i < 3; ++i) {
    is_regular &= group.stretches[i] * distorted_volume * longest_stretch > 1;
    is_due |= (group.stretches[i] > least) | (group.stretches[i] * least < 1);
  }
  LaneMatrix<dim> fibres = group.fibres();
  for (int i = 0; i < dim; ++i)
    for (Lanes &entry : fibres[i])
      entry /= group.stretches[i];
  const LaneMatrix<dim> map = sum_of_dyads<dim>(fibres, group.axes.from);
  const auto replace = [&](const Lanes &values, PointVector &vector) {
    store_lanes((is_regular & is_due) != 0 ? values : load_lanes(&vector[p]), &vector[p]);
  };
  for (int e = 0; e < n_entries; ++e)
    replace((e < dim * dim ? map[e / dim][e % dim] : group.map[e] / group.stretches[2]) -
                (is_diagonal<dim>(e) ? 1. : 0.),
            base.map[e]);
  for (int s = 0; s < size; ++s)
    replace(load_lanes(&strain[s][p]), base.strain[s]);
}

template <int dim>
void FiniteStrain<dim>::check_step() const {
  constexpr double tolerated = 0.25; // of the energy; a sharp tip has less
  PointVector all = this->elasticity.energy_density, beyond(all.size());
  const PointVector &work = this->elasticity.plastic_work_density;
  for (std::size_t p = 0; p < all.size(); ++p) {
    all[p] += work.empty() ? 0 : work[p];
    for (const Lanes &stretches : groups[p / batch_size].stretches)
      if (const double stretch = stretches[p % batch_size];
          shape->distortion[p] <= 1 && shape->brokenness[p] == 0 &&
          (stretch > longest_stretch || stretch * longest_stretch < 1))
        beyond[p] = all[p];
  }
  if (this->discretization.integral(beyond) > tolerated * this->discretization.integral(all))
    throw NoConvergence("the body doubles or halves its length within the step");
}

template <int dim>
void FiniteStrain<dim>::accept_step() {
  for (std::size_t p = 0; p < this->discretization.n_points(); ++p) {
    const MandelVector<dim> beyond = tensor_at(strain, p) - this->template linear_at<false>(p);
    for (int s = 0; s < size; ++s)
      base.beyond_linear[s][p] = beyond[s];
  }
  base.brokenness = shape->brokenness;
  for (std::size_t p = 0; p < this->discretization.n_points(); p += batch_size) {
    rebase(p);
    measure_distortion(p);
    decompose(p);
  }
}

template <int dim>
void FiniteStrain<dim>::follow_surroundings() {
  constexpr double least_turn = 1e-3; // a Newton iteration must end with axes that stay
  constexpr double least_weight = 1e-6;
  constexpr int n = dim * dim;
  const Discretization<dim> &discretization = this->discretization;
  const std::size_t per_batch = discretization.per_cell * batch_size;
  // The rotations around each node, by how much their material bears.
  NodalVector sums(discretization.nodes().n_local * n);
  const auto for_each_node = [&](const std::size_t first, const auto &visit) {
    for (unsigned int lane = 0; lane < batch_size; ++lane)
      if (const std::size_t c = first / discretization.per_cell + lane; c < discretization.n_cells())
        for (unsigned int k = 0; k < discretization.per_cell; ++k)
          for (int e = 0; e < n; ++e)
            visit(sums[discretization.node_index(c, k) * n + e], e / dim, e % dim, lane);
  };
  for (std::size_t first = 0; first < discretization.n_points(); first += per_batch) {
    LaneMatrix<dim> sum = {};
    for (std::size_t p = first; p < first + per_batch; p += batch_size) {
      const LaneMatrix<dim> rotation = groups[p / batch_size].axes.rotation();
      for (int e = 0; e < n; ++e)
        sum[e / dim][e % dim] += (1 - load_lanes(&shape->brokenness[p])) * rotation[e / dim][e % dim];
    }
    for_each_node(first, [&](double &total, int i, int j, int lane) { total += sum[i][j][lane]; });
  }
  discretization.nodes().condense(sums, n);
  discretization.nodes().complete(sums, n);

  for (std::size_t first = 0; first < discretization.n_points(); first += per_batch) {
    std::optional<LaneMatrix<dim>> mean;
    for (std::size_t p = first; p < first + per_batch; p += batch_size) {
      if (!is_broken(p))
        continue;
      if (!mean) {
        LaneMatrix<dim> sum = {};
        for (int d = 0; d < dim; ++d)
          sum[d][d] += least_weight;
        for_each_node(first, [&](double total, int i, int j, int lane) { sum[i][j][lane] += total; });
        mean = PrincipalStretches<dim>(sum).rotation();
      }
      LaneMatrix<dim> &rotation = surrounding_rotations[p / batch_size];
      Lanes miss = Lanes{} + dim; // about the square of the angle between the two
      for (int d = 0; d < dim; ++d)
        miss -= dot(rotation[d], (*mean)[d]);
      for (int e = 0; e < n; ++e)
        rotation[e / dim][e % dim] = miss > least_turn * least_turn ? (*mean)[e / dim][e % dim]
                                                                    : rotation[e / dim][e % dim];
    }
  }
}

template <int dim>
void FiniteStrain<dim>::follow_damage(const PointVector &degradation) {
  if (ignores_geometry)
    return;
  bool has_crack = false;
  for (std::size_t p = 0; p < degradation.size(); ++p) {
    has_crack = has_crack || shape->brokenness[p] > 0 || degradation[p] < still_solid;
    shape->brokenness[p] =
        std::clamp((still_solid - degradation[p]) / (still_solid - all_crack), 0.0, 1.0);
  }
  if (!dealii::Utilities::MPI::logical_or(has_crack, this->discretization.communicator))
    return;
  follow_surroundings();
  for (std::size_t p = 0; p < degradation.size(); p += batch_size)
    update_strain(p);
}

template <int dim>
void FiniteStrain<dim>::ignore_geometry(const bool ignores) {
  if (std::exchange(ignores_geometry, ignores) == ignores)
    return;
  if (ignores) { // all is linear, as in a crack that has not turned
    const PointVector zeros(this->discretization.n_points());
    base_aside.map.fill(zeros);
    base_aside.strain.fill(zeros);
    brokenness_aside.assign(zeros.size(), 1);
    for (LaneMatrix<dim> &rotation : surrounding_rotations)
      for (int e = 0; e < dim * dim; ++e)
        rotation[e / dim][e % dim] = Lanes{} + (is_diagonal<dim>(e) ? 1. : 0.);
  }
  std::swap(base.map, base_aside.map);
  std::swap(base.strain, base_aside.strain);
  std::swap(shape->brokenness, brokenness_aside);
  update();
}

template <int dim>
void FiniteStrain<dim>::convert_stress(const PointTensors<dim> *strains,
                                       const Projection projection) {
  Elasticity<dim> &elasticity = this->elasticity;
  const std::size_t n = this->discretization.n_points();
  PointVector thickness(shape->thickness.empty() ? 0 : n);
  for (std::size_t p = 0; p < n; ++p) {
    MandelVector<dim> total = tensor_at(*strains, p);
    if (elasticity.has_eigenstrain)
      total += tensor_at(elasticity.eigenstrain, p);
    const double solid = 1 - shape->brokenness[p];
    volume_ratio[p] = std::exp(std::clamp(solid * trace_of(total), -1.0, 1.0));
    if (!thickness.empty())
      thickness[p] = std::exp(std::min(solid * total[2], 1.0));
  }
  if (!thickness.empty())
    shape->thickness = extrapolate_to_cell_nodes(this->discretization, thickness);

  const PointVector shifts =
      projection != nullptr ? projection->shifts(elasticity.hydrostatic_stress()) : PointVector(n);
  for (std::size_t p = 0; p < n; p += batch_size) {
    Tensor stress = load_all(elasticity.stress, p);
    LaneMatrix<dim> rotation = groups[p / batch_size].axes.rotation();
    for (int e = 0; e < dim * dim; ++e)
      rotation[e / dim][e % dim] = load_lanes(&shape->brokenness[p]) > 0.5
                                       ? surrounding_rotations[p / batch_size][e / dim][e % dim]
                                       : rotation[e / dim][e % dim];
    const Tensor kirchhoff = rotated<dim>(rotation, stress);
    const Lanes density = 1 / load_lanes(&volume_ratio[p]);
    const Slopes slopes = slopes_at(p);
    Gradient nominal = {};
    for (int s = 0; s < size; ++s) {
      store_lanes(density * kirchhoff[s], &elasticity.stress[s][p]);
      stress[s] += s < 3 ? load_lanes(&shifts[p]) : Lanes{};
      store_lanes(stress[s], &elasticity.conjugate_stress[s][p]);
      for (int e = 0; e < n_entries; ++e)
        nominal[e] += stress[s] * slopes[s][e];
    }
    for (int e = 0; e < n_entries; ++e)
      store_lanes(nominal[e], &elasticity.nominal_stress[e][p]);
  }
}

template <int dim>
void FiniteStrain<dim>::add_forces(Projection /*projection*/, NodalVector &forces) {
  const std::vector<PointVector> &nominal = this->elasticity.nominal_stress;
  PointVector hoop = this->inverse_radius;
  for (std::size_t p = 0; p < hoop.size(); ++p)
    hoop[p] *= nominal.back()[p];
  typename Discretization<dim>::Gradient flux;
  for (int c = 0; c < dim; ++c) {
    std::copy_n(&nominal[c * dim], dim, flux.begin());
    this->discretization.integrate(c == 0 && !hoop.empty() ? &hoop : nullptr, &flux, forces, dim, c);
  }
}

template <int dim>
NominalTangent<dim> FiniteStrain<dim>::material_tangent(const std::size_t p) const {
  const Slopes slopes = slopes_at(p);
  NominalTangent<dim> result = {};
  for (int s = 0; s < size; ++s) {
    Gradient stress = {};
    for (int t = 0; t < size; ++t) {
      const int row = std::max(s, t);
      const Lanes modulus = load_lanes(&stiffness->entries[row * (row + 1) / 2 + std::min(s, t)][p]);
      for (int e = 0; e < n_entries; ++e)
        stress[e] += modulus * slopes[t][e];
      result.bulk += row < 3 ? modulus : Lanes{};
    }
    for (int e = 0, entry = 0; e < n_entries; ++e) {
      for (int f = 0; f <= e; ++f)
        result.whole[entry++] += slopes[s][e] * stress[f];
      result.dilatation[e] += s < 3 ? slopes[s][e] : Lanes{};
      result.swelling[e] += s < 3 ? stress[e] : Lanes{};
    }
  }
  return result;
}

template <int dim>
void FiniteStrain<dim>::linearise(const bool with_stress) {
  for (std::size_t p = 0; p < this->discretization.n_points(); p += batch_size) {
    NominalTangent<dim> &tangent = tangents[p / batch_size] = material_tangent(p);
    if (!with_stress)
      continue;
    Tensor stress = load_all(this->elasticity.conjugate_stress, p);
    for (Lanes &component : stress)
      component *= 1 - load_lanes(&shape->brokenness[p]);
    groups[p / batch_size].add_stress_stiffness(stress, tangent.whole);
  }
}

template <int dim>
std::unique_ptr<FieldOperator<dim>> FiniteStrain<dim>::make_operator(const Stiffness &of_material,
                                                                     const Projection projection) {
  stiffness = &of_material;
  return make_finite_operator<dim>(
      this->discretization, tangents, [this](const std::size_t p) { return material_tangent(p); },
      this->inverse_radius, projection);
}

template <int dim>
Anisotropy<dim> FiniteStrain<dim>::conductance() const {
  Anisotropy<dim> result;
  for (auto &row : result.entries)
    row.fill(PointVector(this->discretization.n_points()));
  for (std::size_t p = 0; p < this->discretization.n_points(); p += batch_size) {
    const Logarithmic &group = groups[p / batch_size];
    const Lanes solid = 1 - load_lanes(&shape->brokenness[p]);
    LaneMatrix<dim> fibres = group.fibres();
    for (int i = 0; i < dim; ++i)
      for (Lanes &entry : fibres[i])
        entry /= 1 + solid * (group.within_reach(i) - 1);
    const LaneMatrix<dim> inverse = sum_of_dyads<dim>(fibres, fibres);
    for (int e = 0; e < dim * dim; ++e)
      store_lanes(load_lanes(&volume_ratio[p]) * inverse[e / dim][e % dim],
                  &result.entries[e / dim][e % dim][p]);
  }
  return result;
}

template class FiniteStrain<2>;
template class FiniteStrain<3>;
} // namespace Embrittle
