#include "anisotropy.h"
#include "cell_operator.h"

namespace Embrittle {

template <int dim>
std::unique_ptr<FieldOperator<dim>> make_scalar_operator(const Discretization<dim> &discretization,
                                                         const PointVector &conductivity,
                                                         const PointVector *reaction) {
  using Data = PointData<dim, 1>;
  return make_cell_operator<1>(
      discretization, [&conductivity, reaction](const std::size_t p, const Data &in) {
        Data out;
        out.value[0] = reaction != nullptr ? load_lanes(&(*reaction)[p]) * in.value[0] : Lanes{};
        for (int d = 0; d < dim; ++d)
          out.gradient[0][d] = load_lanes(&conductivity[p]) * in.gradient[0][d];
        return out;
      });
}

template <int dim>
std::unique_ptr<FieldOperator<dim>>
make_anisotropic_operator(const Discretization<dim> &discretization,
                          const PointVector &conductivity, const Anisotropy<dim> &anisotropy) {
  using Data = PointData<dim, 1>;
  return make_cell_operator<1>(discretization, [&conductivity, &anisotropy](const std::size_t p,
                                                                            const Data &in) {
    Data out = {};
    for (int d = 0; d < dim; ++d) {
      for (int e = 0; e < dim; ++e)
        out.gradient[0][d] +=
            load_lanes(&anisotropy.entries[std::max(d, e)][std::min(d, e)][p]) * in.gradient[0][e];
      out.gradient[0][d] *= load_lanes(&conductivity[p]);
    }
    return out;
  });
}

template std::unique_ptr<FieldOperator<2>>
make_anisotropic_operator(const Discretization<2> &, const PointVector &, const Anisotropy<2> &);
template std::unique_ptr<FieldOperator<3>>
make_anisotropic_operator(const Discretization<3> &, const PointVector &, const Anisotropy<3> &);
template std::unique_ptr<FieldOperator<2>>
make_scalar_operator(const Discretization<2> &, const PointVector &, const PointVector *);
template std::unique_ptr<FieldOperator<3>>
make_scalar_operator(const Discretization<3> &, const PointVector &, const PointVector *);
} // namespace Embrittle
