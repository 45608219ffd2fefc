#pragma once

#include <embrittle/discretization/fields.h>

namespace Embrittle {

/// "xx", "yy", "zz", "xy", "yz" or "xz".
inline std::string component_name(const int s) {
  return {"xyz"[mandel_indices[s][0]], "xyz"[mandel_indices[s][1]]};
}

/// Offers component `s` of a tensor in Mandel's notation as the plain component NAME_xy.
template <int dim>
Field<dim> &offer_component(Fields<dim> &fields, const std::string &name, const int s,
                            const PointVector &values) {
  const auto plain = [s, &values] {
    PointVector result = values;
    for (double &value : result)
      value *= s < 3 ? 1 : M_SQRT1_2;
    return result;
  };
  Field<dim> &field = fields.offer_computed(name + "_" + component_name(s), Layout::points, plain);
  field.shown = Shown::in_files;
  return field;
}

/// A third of the trace.
template <int dim>
PointVector mean_normal_component(const PointTensors<dim> &tensors) {
  PointVector mean(tensors[0].size());
  for (std::size_t p = 0; p < mean.size(); ++p)
    mean[p] = (tensors[0][p] + tensors[1][p] + tensors[2][p]) / 3;
  return mean;
}

/// The largest magnitude of any component, on all ranks. Collective.
template <int dim>
double largest_component(const PointTensors<dim> &tensors, MPI_Comm communicator) {
  double largest = 0;
  for (const PointVector &component : tensors) {
    const auto [lowest, highest] = range_of(component, communicator);
    largest = std::max({largest, -lowest, highest});
  }
  return largest;
}

template <std::size_t size>
dealii::Tensor<1, size> tensor_at(const std::array<PointVector, size> &tensors,
                                  const std::size_t point) {
  dealii::Tensor<1, size> tensor;
  for (std::size_t s = 0; s < size; ++s)
    tensor[s] = tensors[s][point];
  return tensor;
}

} // namespace Embrittle
