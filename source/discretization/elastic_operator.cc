#include <embrittle/base/mandel.h>

#include "cell_operator.h"

namespace Embrittle {
namespace {
template <int dim, bool is_isotropic>
struct ElasticLaw {
  using Data = PointData<dim, dim>;
  static constexpr int size = n_strain_components<dim>;

  const Stiffness &stiffness;
  const PointVector &inverse_radius;

  [[gnu::always_inline]] Data operator()(const std::size_t p, const Data &in) const {
    const Lanes hoop =
        dim == 2 && !inverse_radius.empty() ? load_lanes(&inverse_radius[p]) : Lanes{};
    Lanes strain[size], stress[size] = {};
    strain[2] = hoop * in.value[0];
    for (int d = 0; d < dim; ++d)
      strain[d] = in.gradient[d][d];
    for (int s = 3; s < size; ++s) {
      const auto [i, j] = mandel_indices[s];
      strain[s] = M_SQRT1_2 * (in.gradient[i][j] + in.gradient[j][i]);
    }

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

    Data out = {};
    out.value[0] = hoop * stress[2];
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
    int strain_of[dim];
    strain_of[c] = c;
    for (int s = 3; s < size; ++s)
      if (const auto [i, j] = mandel_indices[s]; i == c || j == c)
        strain_of[i + j - c] = s;
    SelfCoupling<dim> coupling = {};
    for (int d = 0; d < dim; ++d)
      for (int e = 0; e < dim; ++e)
        coupling.gradient[d][e] =
            (d == c ? 1 : M_SQRT1_2) * (e == c ? 1 : M_SQRT1_2) * entry(strain_of[d], strain_of[e]);
    if (dim == 2 && c == 0 && !inverse_radius.empty())
      coupling.value =
          entry(2, 2) * load_lanes(&inverse_radius[p]) * load_lanes(&inverse_radius[p]);
    return coupling;
  }
};
} // namespace

template <int dim>
std::unique_ptr<FieldOperator<dim>> make_elastic_operator(const Discretization<dim> &discretization,
                                                          const Stiffness &stiffness,
                                                          const PointVector &inverse_radius) {
  if (stiffness.entries.empty())
    return make_cell_operator<dim>(discretization,
                                   ElasticLaw<dim, true>{stiffness, inverse_radius});
  return make_cell_operator<dim>(discretization, ElasticLaw<dim, false>{stiffness, inverse_radius});
}

template std::unique_ptr<FieldOperator<2>>
make_elastic_operator(const Discretization<2> &, const Stiffness &, const PointVector &);
template std::unique_ptr<FieldOperator<3>>
make_elastic_operator(const Discretization<3> &, const Stiffness &, const PointVector &);
} // namespace Embrittle
