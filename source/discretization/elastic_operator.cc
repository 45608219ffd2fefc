#include <embrittle/base/mandel.h>

#include "cell_operator.h"
#include "dilatation.h"

namespace Embrittle {
namespace {
template <int dim, bool is_isotropic>
struct ElasticLaw {
  using Data = PointData<dim, dim>;
  static constexpr int size = n_strain_components<dim>;

  const Stiffness &stiffness;
  const PointVector &inverse_radius;

  using Tensor = std::array<Lanes, size>;

  [[gnu::always_inline]] Data operator()(const std::size_t p, const Data &in) const {
    return forces_of(p, stress_of(p, strain_of(p, in)));
  }

  [[gnu::always_inline]] Lanes hoop(const std::size_t p) const {
    return dim == 2 && !inverse_radius.empty() ? load_lanes(&inverse_radius[p]) : Lanes{};
  }

  [[gnu::always_inline]] Tensor strain_of(const std::size_t p, const Data &in) const {
    Tensor strain;
    strain[2] = hoop(p) * in.value[0];
    for (int d = 0; d < dim; ++d)
      strain[d] = in.gradient[d][d];
    for (int s = 3; s < size; ++s) {
      const auto [i, j] = mandel_indices[s];
      strain[s] = M_SQRT1_2 * (in.gradient[i][j] + in.gradient[j][i]);
    }
    return strain;
  }

  [[gnu::always_inline]] Tensor stress_of(const std::size_t p, const Tensor &strain) const {
    Tensor stress = {};
    if constexpr (is_isotropic) {
      const Lanes pressure = load_lanes(&stiffness.lambda[p]) * (strain[0] + strain[1] + strain[2]);
      const Lanes two_mu = 2 * load_lanes(&stiffness.mu[p]);
      for (int s = 0; s < size; ++s)
        stress[s] = s < 3 ? pressure + two_mu * strain[s] : two_mu * strain[s];
    } else {
#pragma GCC unroll 6
      for (int s = 0; s < size; ++s)
#pragma GCC unroll 6
        for (int t = 0; t <= s; ++t) {
          const Lanes entry = load_lanes(&stiffness.entries[s * (s + 1) / 2 + t][p]);
          stress[s] += entry * strain[t];
          if (t < s)
            stress[t] += entry * strain[s];
        }
    }
    return stress;
  }

  [[gnu::always_inline]] Data forces_of(const std::size_t p, const Tensor &stress) const {
    Data out = {};
    out.value[0] = hoop(p) * stress[2];
    for (int d = 0; d < dim; ++d)
      out.gradient[d][d] = stress[d];
    for (int s = 3; s < size; ++s) {
      const auto [i, j] = mandel_indices[s];
      out.gradient[i][j] = out.gradient[j][i] = M_SQRT1_2 * stress[s];
    }
    return out;
  }

  [[gnu::always_inline]] SelfCoupling<dim> couple(const std::size_t p, const int c) const {
    const auto entry = [&](const int s, const int t) {
      if constexpr (is_isotropic)
        return s != t ? Lanes{}
                      : 2 * load_lanes(&stiffness.mu[p]) +
                            (s < 3 ? load_lanes(&stiffness.lambda[p]) : Lanes{});
      const int row = std::max(s, t);
      return load_lanes(&stiffness.entries[row * (row + 1) / 2 + std::min(s, t)][p]);
    };
    // The strain that the derivative of this component along each axis goes into.
    int component_of[dim];
    component_of[c] = c;
    for (int s = 3; s < size; ++s)
      if (const auto [i, j] = mandel_indices[s]; i == c || j == c)
        component_of[i + j - c] = s;
    SelfCoupling<dim> coupling = {};
    for (int d = 0; d < dim; ++d)
      for (int e = 0; e < dim; ++e)
        coupling.gradient[d][e] = (d == c ? 1 : M_SQRT1_2) * (e == c ? 1 : M_SQRT1_2) *
                                  entry(component_of[d], component_of[e]);
    if (dim == 2 && c == 0 && !inverse_radius.empty())
      coupling.value =
          entry(2, 2) * load_lanes(&inverse_radius[p]) * load_lanes(&inverse_radius[p]);
    return coupling;
  }
};
template <int dim>
struct ProjectedLaw : ElasticLaw<dim, false>, LawOfCells {
  const DilatationProjection<dim> &projection;

  /// Linear elements would lock under a linear pressure, so the coarse level has a constant one.
  template <int n>
  void answer(const std::size_t first, PointData<dim, dim> (&data)[n], const bool is_coarse) const {
    const int n_modes = is_coarse ? 1 : projection.n_modes;
    const auto point = [&](const int q) { return first + q * std::size_t{batch_size}; };
    typename ElasticLaw<dim, false>::Tensor tensors[n];
    Lanes thirds[n];
    const auto third_of_trace = [&](const int q) {
      return (tensors[q][0] + tensors[q][1] + tensors[q][2]) * (1. / 3);
    };
    const auto shifted = [&](const int q) {
      auto tensor = tensors[q];
      for (int s = 0; s < 3; ++s)
        tensor[s] += thirds[q];
      return tensor;
    };
    for (int q = 0; q < n; ++q) {
      tensors[q] = this->strain_of(point(q), data[q]);
      thirds[q] = third_of_trace(q);
    }
    projection.to_shifts(first, n_modes, thirds);
    for (int q = 0; q < n; ++q) {
      tensors[q] = this->stress_of(point(q), shifted(q));
      thirds[q] = third_of_trace(q);
    }
    projection.to_shifts(first, n_modes, thirds);
    for (int q = 0; q < n; ++q)
      data[q] = this->forces_of(point(q), shifted(q));
  }
};

/// Goes by the form that the stiffness has at the moment, which changes when a crack shuts.
template <int dim>
class ElasticOperator : public FieldOperator<dim> {
public:
  ElasticOperator(const Discretization<dim> &discretization, const Stiffness &stiffness,
                  const PointVector &inverse_radius)
      : stiffness(stiffness),
        isotropic(make_cell_operator<dim>(discretization,
                                          ElasticLaw<dim, true>{stiffness, inverse_radius})),
        general(make_cell_operator<dim>(discretization,
                                        ElasticLaw<dim, false>{stiffness, inverse_radius})) {}

  void add_product(const NodalVector &field, NodalVector &result) const override {
    present().add_product(field, result);
  }
  void add_diagonal(NodalVector &diagonal) const override { present().add_diagonal(diagonal); }
  void linear_cell_matrices(const std::size_t batch, std::vector<double> &matrices) const override {
    present().linear_cell_matrices(batch, matrices);
  }

private:
  const Stiffness &stiffness;
  std::unique_ptr<FieldOperator<dim>> isotropic, general;

  const FieldOperator<dim> &present() const {
    return stiffness.entries.empty() ? *isotropic : *general;
  }
};
} // namespace

template <int dim>
std::unique_ptr<FieldOperator<dim>>
make_projected_operator(const Discretization<dim> &discretization, const Stiffness &stiffness,
                        const PointVector &inverse_radius,
                        const DilatationProjection<dim> &projection) {
  return make_cell_operator<dim>(discretization,
                                 ProjectedLaw<dim>{{stiffness, inverse_radius}, {}, projection});
}

template <int dim>
std::unique_ptr<FieldOperator<dim>> make_elastic_operator(const Discretization<dim> &discretization,
                                                          const Stiffness &stiffness,
                                                          const PointVector &inverse_radius) {
  return std::make_unique<ElasticOperator<dim>>(discretization, stiffness, inverse_radius);
}

template std::unique_ptr<FieldOperator<2>>
make_elastic_operator(const Discretization<2> &, const Stiffness &, const PointVector &);
template std::unique_ptr<FieldOperator<3>>
make_elastic_operator(const Discretization<3> &, const Stiffness &, const PointVector &);
template std::unique_ptr<FieldOperator<2>> make_projected_operator(const Discretization<2> &,
                                                                   const Stiffness &,
                                                                   const PointVector &,
                                                                   const DilatationProjection<2> &);
template std::unique_ptr<FieldOperator<3>> make_projected_operator(const Discretization<3> &,
                                                                   const Stiffness &,
                                                                   const PointVector &,
                                                                   const DilatationProjection<3> &);

} // namespace Embrittle
