#include "finite_operator.h"

#include "discretization/cell_operator.h"

namespace Embrittle {
namespace {

template <int dim, bool has_hoop>
struct NominalLaw : LawOfCells {
  static constexpr int n_entries = dim * dim + (has_hoop ? 1 : 0);
  using Gradient = LaneVector<n_entries>;
  using Data = PointData<dim, dim>;

  const std::vector<NominalTangent<dim>> &tangents;
  const std::vector<NominalTangent<dim>> &coarse_tangents; ///< of one batch
  const PointVector &inverse_radius;
  const DilatationProjection<dim> *projection;

  template <int n>
  void answer(const std::size_t first, Data (&data)[n], const bool is_coarse) const {
    const NominalTangent<dim> *tangent =
        is_coarse ? coarse_tangents.data() : &tangents[first / batch_size];
    const auto point = [&](const int q) { return first + q * std::size_t{batch_size}; };
    const auto project = [&](Lanes(&thirds)[n]) {
      if (projection != nullptr)
        projection->to_shifts(first, is_coarse ? 1 : projection->n_modes, thirds);
      else
        std::fill_n(thirds, n, Lanes{});
    };
    Gradient stresses[n];
    Lanes strain_shifts[n], stress_shifts[n];
    for (int q = 0; q < n; ++q) {
      const Gradient gradient = entries_of(point(q), data[q]);
      stresses[q] = product(tangent[q], gradient);
      strain_shifts[q] = stress_shifts[q] = Lanes{};
      for (int e = 0; e < n_entries; ++e) {
        strain_shifts[q] += tangent[q].dilatation[e] * gradient[e];
        stress_shifts[q] += tangent[q].swelling[e] * gradient[e];
      }
      strain_shifts[q] *= 1. / 3;
    }
    project(strain_shifts);
    for (int q = 0; q < n; ++q)
      stress_shifts[q] =
          (stress_shifts[q] + (tangent[q].bulk + 9 * tangent[q].restraint) * strain_shifts[q]) *
          (1. / 3);
    project(stress_shifts);
    for (int q = 0; q < n; ++q) {
      for (int e = 0; e < n_entries; ++e)
        stresses[q][e] +=
            strain_shifts[q] * tangent[q].swelling[e] + stress_shifts[q] * tangent[q].dilatation[e];
      data[q] = forces_of(point(q), stresses[q]);
    }
  }

  [[gnu::always_inline]] SelfCoupling<dim> couple(const std::size_t p, const int c) const {
    const auto &whole = tangents[p / batch_size].whole;
    SelfCoupling<dim> coupling = {};
    for (int d = 0; d < dim; ++d)
      for (int e = 0; e <= d; ++e)
        coupling.gradient[d][e] = coupling.gradient[e][d] =
            whole[(c * dim + d) * (c * dim + d + 1) / 2 + c * dim + e];
    if (has_hoop && c == 0)
      coupling.value =
          whole.back() * load_lanes(&inverse_radius[p]) * load_lanes(&inverse_radius[p]);
    return coupling;
  }

  [[gnu::always_inline]] Gradient entries_of(const std::size_t p, const Data &in) const {
    Gradient gradient;
    for (int e = 0; e < dim * dim; ++e)
      gradient[e] = in.gradient[e / dim][e % dim];
    if constexpr (has_hoop)
      gradient.back() = load_lanes(&inverse_radius[p]) * in.value[0];
    return gradient;
  }

  [[gnu::always_inline]] Data forces_of(const std::size_t p, const Gradient &stress) const {
    Data out = {};
    for (int e = 0; e < dim * dim; ++e)
      out.gradient[e / dim][e % dim] = stress[e];
    if constexpr (has_hoop)
      out.value[0] = load_lanes(&inverse_radius[p]) * stress.back();
    return out;
  }

  [[gnu::always_inline]] static Gradient product(const NominalTangent<dim> &tangent,
                                                 const Gradient &gradient) {
    Gradient stress = {};
#pragma GCC unroll 9
    for (int e = 0; e < n_entries; ++e)
#pragma GCC unroll 9
      for (int f = 0; f <= e; ++f) {
        const Lanes &entry = tangent.whole[e * (e + 1) / 2 + f];
        stress[e] += entry * gradient[f];
        if (f < e)
          stress[f] += entry * gradient[e];
      }
    return stress;
  }
};

template <int dim>
class FiniteOperator : public FieldOperator<dim> {
public:
  FiniteOperator(const Discretization<dim> &discretization,
                 const std::vector<NominalTangent<dim>> &tangents,
                 std::function<NominalTangent<dim>(std::size_t)> material_tangent,
                 const PointVector &inverse_radius, const DilatationProjection<dim> *projection)
      : material_tangent(std::move(material_tangent)), coarse(discretization.per_cell) {
    cells = discretization.specimen.kinematics == Kinematics::axisymmetric
                ? make_cell_operator<dim>(
                      discretization,
                      NominalLaw<dim, dim == 2>{{}, tangents, coarse, inverse_radius, projection})
                : make_cell_operator<dim>(
                      discretization,
                      NominalLaw<dim, false>{{}, tangents, coarse, inverse_radius, projection});
  }

  void add_product(const NodalVector &field, NodalVector &result) const override {
    cells->add_product(field, result);
  }
  void add_diagonal(NodalVector &diagonal) const override { cells->add_diagonal(diagonal); }
  void linear_cell_matrices(const std::size_t batch, std::vector<double> &matrices) const override {
    for (std::size_t q = 0; q < coarse.size(); ++q)
      coarse[q] = material_tangent((batch * coarse.size() + q) * batch_size);
    cells->linear_cell_matrices(batch, matrices);
  }

private:
  const std::function<NominalTangent<dim>(std::size_t)> material_tangent;
  mutable std::vector<NominalTangent<dim>> coarse;
  std::unique_ptr<FieldOperator<dim>> cells;
};
} // namespace

template <int dim>
std::unique_ptr<FieldOperator<dim>> make_finite_operator(
    const Discretization<dim> &discretization, const std::vector<NominalTangent<dim>> &tangents,
    std::function<NominalTangent<dim>(std::size_t)> material_tangent,
    const PointVector &inverse_radius, const DilatationProjection<dim> *projection) {
  return std::make_unique<FiniteOperator<dim>>(
      discretization, tangents, std::move(material_tangent), inverse_radius, projection);
}

template std::unique_ptr<FieldOperator<2>>
make_finite_operator(const Discretization<2> &, const std::vector<NominalTangent<2>> &,
                     std::function<NominalTangent<2>(std::size_t)>, const PointVector &,
                     const DilatationProjection<2> *);
template std::unique_ptr<FieldOperator<3>>
make_finite_operator(const Discretization<3> &, const std::vector<NominalTangent<3>> &,
                     std::function<NominalTangent<3>(std::size_t)>, const PointVector &,
                     const DilatationProjection<3> *);

} // namespace Embrittle
