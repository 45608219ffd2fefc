#include "finite_strain.h"

#include "discretization/extrapolation.h"

namespace Embrittle {
namespace {
/// An elastic point is rebased only to stay within reach, as its stress should not know its path.
constexpr double elastic_stretch = 1.5;

/// A cell that keeps the mean of ln J gains volume by making J uneven, which a hydrostatic tension
/// drives. This share of the shear modulus is above any such tension, and far too little to lock.
constexpr double restraint_share = 1. / 16;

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
      shape(std::make_shared<Deformation<dim>>(context.discretization, elasticity.displacement)),
      linear(context.discretization, context.state, *shape) {
  using Kind = typename State<dim>::Kind;
  for (int e = 0; e < n_entries; ++e)
    context.state.add("base of the strain " + std::to_string(e), Kind::strain, base.map[e]);
  for (int s = 0; s < size; ++s) {
    context.state.add("rebased strain " + component_name(s), Kind::strain, base.strain[s]);
    context.state.add("nonlinear strain " + component_name(s), Kind::strain, base.beyond_linear[s]);
  }
  context.fields.offer("distorted", Layout::points, shape->is_distorted).shown = Shown::in_files;
  shape->conductance = [this] { return conductance(); };
  context.discretization.deformation = shape;
}

template <int dim>
void FiniteStrain<dim>::setup() {
  StrainMeasure<dim>::setup();
  const std::size_t n = this->discretization.n_points();
  groups.resize(n / batch_size);
  tangents.resize(groups.size());
  linear.reset();
  strain.fill(PointVector(n));
  this->elasticity.conjugate_stress = strain;
  this->elasticity.nominal_stress.assign(n_entries, PointVector(n));
  volume_ratio.assign(n, 1);
  restraint.assign(n, 0);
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
void FiniteStrain<dim>::decompose(const std::size_t p) {
  groups[p / batch_size] = {gradient_at(p), map_at(p), !this->inverse_radius.empty()};
}

template <int dim>
auto FiniteStrain<dim>::strain_of_group(const std::size_t p) const -> Tensor {
  const Logarithmic &group = groups[p / batch_size];
  Tensor result = group.strain();
  if (!linear.has_any(p))
    return result;
  const LaneMatrix<dim> stretch =
      sum_of_dyads<dim>(linear.rotation(p), Logarithmic::mapped(gradient_at(p), group.map));
  const Lanes share = linear.share(p);
  for (int s = 0; s < size; ++s) {
    const auto [i, j] = mandel_indices[s];
    const Lanes small = j >= dim ? group.stretches[2] - 1
                        : i == j ? stretch[i][i] - 1
                                 : M_SQRT1_2 * (stretch[i][j] + stretch[j][i]);
    result[s] += share * (small - result[s]);
  }
  return result;
}

template <int dim>
auto FiniteStrain<dim>::slopes_at(const std::size_t p) const -> Slopes {
  const Logarithmic &group = groups[p / batch_size];
  Slopes slopes = group.slopes();
  if (!linear.has_any(p))
    return slopes;
  const LaneMatrix<dim> rotation = linear.rotation(p);
  const Lanes share = linear.share(p);
  for (int s = 0; s < size; ++s) {
    const auto [i, j] = mandel_indices[s];
    Gradient small = {};
    if (j >= dim)
      small.back() = group.map.back();
    for (int e = 0; e < dim * dim && j < dim; ++e)
      small[e] = (s < 3 ? 0.5 : M_SQRT1_2) * (rotation[e / dim][i] * group.map[e % dim * dim + j] +
                                              rotation[e / dim][j] * group.map[e % dim * dim + i]);
    for (int e = 0; e < n_entries; ++e)
      slopes[s][e] += share * (small[e] - slopes[s][e]);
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
void FiniteStrain<dim>::restore_map(const std::size_t p) {
  const Gradient gradient = gradient_at(p);
  const LaneMatrix<dim> rotation = linear.rotation(p);
  for (unsigned int lane = 0; lane < batch_size; ++lane) {
    if (linear.share(p)[lane] > 0)
      continue;
    dealii::Tensor<2, dim> whole, axes;
    for (int e = 0; e < dim * dim; ++e) {
      whole[e / dim][e % dim] = gradient[e][lane] + (is_diagonal<dim>(e) ? 1 : 0);
      axes[e / dim][e % dim] = rotation[e / dim][e % dim][lane];
    }
    const dealii::Tensor<2, dim> map = dealii::invert(whole) * axes;
    for (int e = 0; e < n_entries; ++e)
      base.map[e][p + lane] =
          (e < dim * dim ? map[e / dim][e % dim] : 1 / (1 + gradient[e][lane])) -
          (is_diagonal<dim>(e) ? 1 : 0);
  }
}

/// A new mesh has interpolated the displacement and the base apart, which a logarithm does not
/// survive to within a yield strain. So the base is set anew, to give the interpolated strain.
template <int dim>
void FiniteStrain<dim>::begin_step(const NodalVector &accepted_displacement) {
  const Discretization<dim> &discretization = this->discretization;
  this->differentiate(accepted_displacement);
  linear.reset();
  const std::size_t per_batch = discretization.per_cell * batch_size;
  for (std::size_t first = 0; first < discretization.n_points(); first += per_batch) {
    Lanes broken = {}, moved = {};
    for (std::size_t p = first; p < first + per_batch; p += batch_size) {
      broken += load_lanes(&shape->brokenness[p]);
      moved += dot(load_all(base.map, p), load_all(base.map, p));
    }
    for (std::size_t p = first; p < first + per_batch; p += batch_size) {
      linear.find_distortion(p, gradient_at(p));
      if (this->elasticity.is_plastic())
        restore_map(p);
      decompose(p);
      const Tensor since_base = strain_of_group(p);
      for (unsigned int lane = 0; lane < batch_size; ++lane) {
        const MandelVector<dim> small = this->template linear_at<false>(p + lane);
        for (int s = 0; s < size && broken[lane] == 0 && moved[lane] > 0; ++s)
          base.strain[s][p + lane] =
              small[s] + base.beyond_linear[s][p + lane] - since_base[s][lane];
      }
    }
  }
}

template <int dim>
void FiniteStrain<dim>::rebase(const std::size_t p) {
  const Logarithmic &group = groups[p / batch_size];
  const double least = this->elasticity.is_plastic() ? 1 : elastic_stretch;
  auto is_regular = linear.share(p) == 0;
  decltype(is_regular) is_due = {};
  for (int i = 0; i < 3; ++i) {
    is_regular &= group.stretches[i] * Logarithmic::reach * Logarithmic::reach > 1;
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
  decompose(p);
  const Tensor since_base = strain_of_group(p);
  for (int s = 0; s < size; ++s)
    store_lanes(load_lanes(&strain[s][p]) - since_base[s], &base.strain[s][p]);
}

template <int dim>
bool FiniteStrain<dim>::is_beyond_reach() const {
  constexpr double tolerated = 0.25; // of the energy; a sharp tip has less
  const PointVector all = this->elasticity.work_density();
  PointVector beyond(all.size());
  for (std::size_t p = 0; p < all.size(); p += batch_size)
    store_lanes(((linear.share(p) == 0) & groups[p / batch_size].is_beyond_reach()) != 0
                    ? load_lanes(&all[p])
                    : Lanes{},
                &beyond[p]);
  return this->discretization.integral(beyond) > tolerated * this->discretization.integral(all);
}

template <int dim>
void FiniteStrain<dim>::accept_step() {
  for (std::size_t p = 0; p < this->discretization.n_points(); ++p) {
    const MandelVector<dim> beyond = tensor_at(strain, p) - this->template linear_at<false>(p);
    for (int s = 0; s < size; ++s)
      base.beyond_linear[s][p] = beyond[s];
  }
  linear.accept_step(groups);
  for (std::size_t p = 0; p < this->discretization.n_points(); p += batch_size)
    rebase(p);
}

template <int dim>
void FiniteStrain<dim>::follow_damage(const PointVector &degradation) {
  for (std::size_t p = 0; p < degradation.size(); ++p)
    restraint[p] = std::min(restraint_share, degradation[p]) * this->elasticity.mu[p];
  if (linear.follow_iterate(degradation, groups))
    for (std::size_t p = 0; p < degradation.size(); p += batch_size)
      update_strain(p);
}

template <int dim>
void FiniteStrain<dim>::ignore_geometry(const bool ignores) {
  if (std::exchange(linear.are_all, ignores) == ignores)
    return;
  if (ignores) {
    base_aside.map.fill(PointVector(this->discretization.n_points()));
    base_aside.strain.fill(base_aside.map[0]);
  }
  std::swap(base.map, base_aside.map);
  std::swap(base.strain, base_aside.strain);
  update();
}

template <int dim>
void FiniteStrain<dim>::restrain_hidden_dilatation(const DilatationProjection<dim> &projection,
                                                   PointVector &pressure) {
  PointVector dilatation(pressure.size()), energy(pressure.size());
  for (std::size_t p = 0; p < pressure.size(); ++p)
    dilatation[p] = trace_of(mechanical_at(p));
  const PointVector missing = projection.shifts(std::move(dilatation));
  for (std::size_t p = 0; p < pressure.size(); ++p) {
    pressure[p] += restraint[p] * missing[p];
    energy[p] = restraint[p] * missing[p] * missing[p] / 2;
    this->elasticity.energy_density[p] += energy[p];
  }
  this->elasticity.elastic_energy += this->discretization.integral(energy);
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

  PointVector shifts(n);
  if (projection != nullptr) {
    shifts = elasticity.hydrostatic_stress();
    restrain_hidden_dilatation(*projection, shifts);
    shifts = projection->shifts(std::move(shifts));
  }
  for (std::size_t p = 0; p < n; p += batch_size) {
    Tensor stress = load_all(elasticity.stress, p);
    LaneMatrix<dim> rotation = groups[p / batch_size].axes.rotation();
    const LaneMatrix<dim> given = linear.rotation(p);
    for (int e = 0; e < dim * dim; ++e)
      rotation[e / dim][e % dim] =
          linear.share(p) > 0.5 ? given[e / dim][e % dim] : rotation[e / dim][e % dim];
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
    this->discretization.integrate(c == 0 && !hoop.empty() ? &hoop : nullptr, &flux, forces, dim,
                                   c);
  }
}

template <int dim>
NominalTangent<dim> FiniteStrain<dim>::material_tangent(const std::size_t p) const {
  const Slopes slopes = slopes_at(p);
  NominalTangent<dim> result = {};
  result.restraint = load_lanes(&restraint[p]);
  for (int s = 0; s < size; ++s) {
    Gradient stress = {};
    for (int t = 0; t < size; ++t) {
      const int row = std::max(s, t);
      const Lanes modulus =
          load_lanes(&stiffness->entries[row * (row + 1) / 2 + std::min(s, t)][p]);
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
      component *= 1 - linear.share(p);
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
    const Lanes solid = 1 - linear.share(p);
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
